import { setImmediate as breathe } from 'node:timers/promises';
import type { ErrorBody } from '../../errors.js';
import { Bindings, type Database, type Transaction } from '../../store/sql/database.js';
import type { Preview } from '../../types.js';
import type { Item } from './item-table.js';
import type { JobRow } from './job-table.js';

const RESULTS_PER_COMMIT = 32;

export type Outcome = { preview: Preview } | { error: ErrorBody };

interface Entry {
  place: number;
  outcome: Outcome;
  settle(written: Promise<void>): void;
}

/** Stores results, at most one per input. Those that arrive during a commit share the next. */
export class ResultWriter {
  readonly #database: Database;
  readonly #onEnded: (job: JobRow) => void;
  /** By job; a job is listed while its results are being written. */
  readonly #waiting = new Map<string, Entry[]>();

  constructor(database: Database, onEnded: (job: JobRow) => void) {
    this.#database = database;
    this.#onEnded = onEnded;
  }

  write({ job, place }: Item, outcome: Outcome): Promise<void> {
    return new Promise((settle) => {
      const entries = this.#waiting.get(job) ?? [];
      entries.push({ place, outcome, settle });
      if (this.#waiting.has(job)) return;
      this.#waiting.set(job, entries);
      void this.#drain(job, entries);
    });
  }

  async #drain(job: string, entries: Entry[]): Promise<void> {
    while (entries.length > 0) {
      // Also what lets live requests in while a lane races through cached previews.
      await breathe();
      const batch = entries.splice(0, RESULTS_PER_COMMIT);
      const written = this.#database
        .transaction((sql) => commit(sql, job, batch))
        .then((row) => void (row?.state === 'done' && this.#onEnded(row)));
      for (const { settle } of batch) settle(written);
      await Promise.allSettled([written]);
    }
    this.#waiting.delete(job);
  }
}

/** The job's row comes last, so that the lock which all workers share is held only briefly. */
async function commit(sql: Transaction, job: string, batch: Entry[]): Promise<JobRow | undefined> {
  const bindings = new Bindings();
  const id = bindings.add(job);
  const places = batch.map(({ place }) => bindings.add(place));
  const cases = batch.map(({ outcome }, at) => `WHEN ${places[at]} THEN ${bindings.add(JSON.stringify(outcome))}`);
  // Not `result IS NULL`, which invites PostgreSQL to scan the whole index of pending items.
  const won = await sql.rows<{ place: number }>(
    `UPDATE linkglance_items SET result = CASE place ${cases.join(' ')} END
     WHERE job = ${id} AND place IN (${places}) AND coalesce(result, '') = '' RETURNING place`,
    bindings.values,
  );
  if (won.length === 0) return undefined;
  const failed = won.filter(({ place }) => 'error' in (batch.find((entry) => entry.place === place)?.outcome ?? {}));
  const row = await sql.row<JobRow>(
    `UPDATE linkglance_jobs SET done = done + $2, failed = failed + $3, touched_at = $4,
       state = CASE WHEN done + $2 = total THEN 'done' ELSE 'running' END,
       ended_at = CASE WHEN done + $2 = total THEN CAST($4 AS BIGINT) END,
       webhook_due = CASE WHEN done + $2 = total AND webhook IS NOT NULL THEN CAST($4 AS BIGINT) END
     WHERE id = $1 AND ended_at IS NULL AND state <> 'hidden' RETURNING *`,
    [job, won.length, failed.length, Date.now()],
  );
  if (row) return row;
  // The job was cancelled, and a reader may already have been told that these have no result.
  for (const { place } of won) {
    await sql.run('UPDATE linkglance_items SET result = NULL WHERE job = $1 AND place = $2', [job, place]);
  }
  return undefined;
}
