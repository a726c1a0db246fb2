import { setImmediate as breathe } from 'node:timers/promises';
import type { Database } from '../store/sql/database.js';
import type { ItemTable } from './ledger/item-table.js';
import type { TaskQueue } from './queue/types.js';

const LANES_AT_ONCE = 200;
/** Whoever began to queue a job is given this long, from its last slice, before another takes over. */
const HANDS_OFF_MS = 3000;
/** A job that stands still is queued again, in case a task went missing. That costs more for a larger job. */
const STANDSTILL_MS = 30_000;
const STANDSTILL_MS_PER_URL = 5;
const OVERDUE_WEBHOOKS = 200;

export interface Queues {
  lanes: TaskQueue;
  webhooks: TaskQueue;
}

/** Keeps the queues in step with the database. Any node may do any of this at any time: adding twice is harmless. */
export class Dispatcher {
  readonly #database: Database;
  readonly #items: ItemTable;
  readonly #queues: Queues;

  constructor(database: Database, items: ItemTable, queues: Queues) {
    this.#database = database;
    this.#items = items;
    this.#queues = queues;
  }

  /** Queues a lane for each host that has items left. `epoch` is the queue's, read beforehand. */
  async queueLanes(job: string, epoch: string, stopping: AbortSignal): Promise<void> {
    for (let after = '', rank = 1; !stopping.aborted; await breathe()) {
      const hosts = await this.#items.hosts(job, after, LANES_AT_ONCE);
      // Ranked by their place in the job, so that a small job need not wait for a large one's thousands of hosts.
      await this.#queues.lanes.add(hosts.map((host) => ({ job, host, rank: rank++ })));
      const complete = hosts.length < LANES_AT_ONCE;
      const mark = 'UPDATE linkglance_jobs SET queued_in = $2, queued_at = $3 WHERE id = $1 AND ended_at IS NULL';
      const unfinished = await this.#database.run(mark, [job, complete ? epoch : '', Date.now()]);
      if (complete || !unfinished) return;
      after = hosts.at(-1) ?? after;
    }
  }

  queueWebhooks(jobs: string[]): Promise<void> {
    return this.#queues.webhooks.add(jobs.map((job) => ({ job, host: '', rank: 1 })));
  }

  /** Queues what the queues lack: after Redis came back empty, a crash just after a commit, or a move between them. */
  async reconcile(stopping: AbortSignal): Promise<void> {
    const epoch = await this.#queues.lanes.epoch();
    const overdue = await this.#database.rows<{ id: string }>(
      `SELECT id FROM linkglance_jobs WHERE webhook_due < $1 ORDER BY webhook_due LIMIT ${OVERDUE_WEBHOOKS}`,
      [Date.now() - HANDS_OFF_MS],
    );
    if (overdue.length > 0) await this.queueWebhooks(overdue.map(({ id }) => id));
    while (!stopping.aborted) {
      const now = Date.now();
      const job = await this.#database.row<{ id: string; queued_at: number }>(
        `SELECT id, queued_at FROM linkglance_jobs WHERE ended_at IS NULL AND state <> 'hidden' AND (
           (queued_in <> $1 AND queued_at < $2)
           OR (touched_at + total * ${STANDSTILL_MS_PER_URL} < $3 AND queued_at + total * ${STANDSTILL_MS_PER_URL} < $3)
         ) ORDER BY total LIMIT 1`,
        [epoch, now - HANDS_OFF_MS, now - STANDSTILL_MS],
      );
      if (!job) return;
      const claim = 'UPDATE linkglance_jobs SET queued_at = $3 WHERE id = $1 AND queued_at = $2';
      if (await this.#database.run(claim, [job.id, job.queued_at, now])) await this.queueLanes(job.id, epoch, stopping);
      await breathe();
    }
  }
}
