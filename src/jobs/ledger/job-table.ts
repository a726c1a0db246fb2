import { randomUUID } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import { PreviewError } from '../../errors.js';
import type { Database } from '../../store/sql/database.js';
import { parseUrl } from '../../url.js';
import type { JobRequest, JobStatus } from '../types.js';
import { laneOf } from './item-table.js';

/** Rows written or deleted in one transaction: few enough that live requests do not notice. */
const SLICE = 250;
/** A job that has been `hidden` this long was left by a process that died while storing or dropping it. */
const ABANDONED_MS = 3_600_000;
/** The lane of inputs that are not URLs. */
const NO_HOST = '?';
const MAX_HOST_LENGTH = 260;

export interface JobRow {
  id: string;
  owner: string;
  /** `hidden` while its items are being stored or dropped. */
  state: JobStatus['state'];
  total: number;
  done: number;
  failed: number;
  /** As JSON. */
  options: string;
  base_url: string;
  created_at: number;
  ended_at: number | null;
  webhook: string | null;
  /** When the webhook is next to be tried; null before the job ends and once that is over. */
  webhook_due: number | null;
  webhook_attempts: number;
}

export function statusOf({ id, state, total, done, failed, created_at, ended_at }: JobRow): JobStatus {
  const endedAt = ended_at === null ? null : new Date(ended_at).toISOString();
  return { id, state, total, done, failed, createdAt: new Date(created_at).toISOString(), endedAt };
}

function hostOf(url: string): string {
  try {
    return parseUrl(url).host.slice(0, MAX_HOST_LENGTH);
  } catch {
    return NO_HOST;
  }
}

/** Jobs from their making to their removal. The database is the truth; the queues only say what to look at next. */
export class JobTable {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** All or nothing: the job stays hidden until its last item is stored. */
  async create({ urls, options, webhook, owner, baseUrl }: JobRequest): Promise<JobRow> {
    const id = randomUUID();
    try {
      await this.#database.run(
        `INSERT INTO linkglance_jobs (id, owner, state, total, options, base_url, webhook, created_at, touched_at)
         VALUES ($1, $2, 'hidden', $3, $4, $5, $6, $7, $7)`,
        [id, owner, urls.length, JSON.stringify(options), baseUrl, webhook, Date.now()],
      );
      for (let start = 0; start < urls.length; start += SLICE) {
        // As JSON, which keeps any text exactly as it was given.
        const rows = urls
          .slice(start, start + SLICE)
          .map((url, at) => [id, start + at, laneOf(id, hostOf(url)), JSON.stringify(url)]);
        await this.#database.transaction((sql) => sql.insert('linkglance_items (job, place, lane, url)', rows));
        await breathe();
      }
      return await this.#reveal(id, urls.length === 0, webhook !== null);
    } catch (error) {
      // Behind the refusal, which must be prompt. What it cannot remove now, `prune` will.
      this.#drop(id).catch(() => {});
      throw error;
    }
  }

  find(id: string): Promise<JobRow | undefined> {
    return this.#database.row(`SELECT * FROM linkglance_jobs WHERE id = $1 AND state <> 'hidden'`, [id]);
  }

  async owned(id: string, owner: string): Promise<JobRow> {
    const job = await this.find(id);
    if (job?.owner !== owner) throw new PreviewError('NOT_FOUND', 'There is no such job. It may have expired.');
    return job;
  }

  async markRunning(id: string): Promise<void> {
    await this.#database.run(`UPDATE linkglance_jobs SET state = 'running' WHERE id = $1 AND state = 'queued'`, [id]);
  }

  /** Resolves to undefined when the job had already ended. Its items stay as they are, so this is quick at any size. */
  cancel(id: string): Promise<JobRow | undefined> {
    const cancel = `
      UPDATE linkglance_jobs
      SET state = 'cancelled', ended_at = $2, webhook_due = CASE WHEN webhook IS NOT NULL THEN CAST($2 AS BIGINT) END
      WHERE id = $1 AND ended_at IS NULL RETURNING *`;
    return this.#database.transaction((sql) => sql.row(cancel, [id, Date.now()]), { durable: true });
  }

  /** Counts an attempt at the webhook, and sets the time of the next, if there is to be one. */
  async noteWebhookAttempt(id: string, nextAt: number | null): Promise<void> {
    await this.#database.run(
      `UPDATE linkglance_jobs SET webhook_due = $2, webhook_attempts = webhook_attempts + 1
       WHERE id = $1 AND webhook_due IS NOT NULL`,
      [id, nextAt],
    );
  }

  async stats(): Promise<{ unfinishedJobs: number; pendingUrls: number }> {
    const row = await this.#database.row<{ jobs: number; urls: number | null }>(
      `SELECT count(*) AS jobs, sum(total - done) AS urls FROM linkglance_jobs
       WHERE ended_at IS NULL AND state <> 'hidden'`,
    );
    return { unfinishedJobs: row?.jobs ?? 0, pendingUrls: row?.urls ?? 0 };
  }

  /** Drops jobs that ended before this time and owe no webhook. */
  async prune(endedBefore: number): Promise<void> {
    for (;;) {
      const job = await this.#database.row<{ id: string }>(
        `SELECT id FROM linkglance_jobs
         WHERE (ended_at < $1 AND webhook_due IS NULL) OR (ended_at IS NULL AND state = 'hidden' AND touched_at < $2)
         LIMIT 1`,
        [endedBefore, Date.now() - ABANDONED_MS],
      );
      if (!job) return;
      await this.#drop(job.id);
    }
  }

  async #reveal(id: string, empty: boolean, hasWebhook: boolean): Promise<JobRow> {
    const now = Date.now();
    const job = await this.#database.transaction(
      (sql) =>
        sql.row<JobRow>(
          `UPDATE linkglance_jobs SET state = $2, ended_at = $3, webhook_due = $4, queued_at = $5, touched_at = $5
           WHERE id = $1 RETURNING *`,
          [id, empty ? 'done' : 'queued', empty ? now : null, empty && hasWebhook ? now : null, now],
        ),
      { durable: true },
    );
    if (!job) throw new PreviewError('STORE_UNAVAILABLE', 'The database lost the job while it was being stored.');
    return job;
  }

  async #drop(id: string): Promise<void> {
    await this.#database.run(`UPDATE linkglance_jobs SET state = 'hidden' WHERE id = $1`, [id]);
    const slice = `DELETE FROM linkglance_items WHERE job = $1
      AND place < (SELECT min(place) FROM linkglance_items WHERE job = $1) + ${SLICE}`;
    while ((await this.#database.run(slice, [id])) > 0) await breathe();
    await this.#database.run('DELETE FROM linkglance_jobs WHERE id = $1', [id]);
  }
}
