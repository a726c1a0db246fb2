import type { Database } from '../../store/sql/database.js';

/** One input of a job that has no result yet. */
export interface Item {
  job: string;
  /** Its index in the input. */
  place: number;
  url: string;
  /** Attempts that met a passing fault. */
  attempts: number;
  /** When it may be tried again; 0 before its first attempt. */
  dueAt: number;
}

export const laneOf = (job: string, host: string): string => `${job}/${host}`;

/** The inputs that still await their result, by job and host. */
export class ItemTable {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /**
   * The lane's next item besides those at `taken`: a retry that is due, else the first untried one, else the retry that
   * is due soonest. Undefined when none is left or the job has ended.
   */
  async next(job: string, host: string, taken: number[]): Promise<Item | undefined> {
    const first = (condition: string, choice: string): string => `
      SELECT * FROM (
        SELECT place, url, attempts, due_at, ${choice} AS choice FROM linkglance_items
        WHERE lane = $2 AND result IS NULL AND ${condition}
        AND place NOT IN (-1${taken.map((_, index) => `, $${index + 4}`).join('')})
        ORDER BY due_at, place LIMIT 1
      ) AS first`;
    const row = await this.#database.row<{ place: number; url: string; attempts: number; due_at: number }>(
      `SELECT * FROM (
         ${first('due_at > 0', 'CASE WHEN due_at <= $3 THEN 0 ELSE 2 END')} UNION ALL ${first('due_at = 0', '1')}
       ) AS choices
       WHERE EXISTS (SELECT 1 FROM linkglance_jobs WHERE id = $1 AND ended_at IS NULL) ORDER BY choice LIMIT 1`,
      [job, laneOf(job, host), Date.now(), ...taken],
    );
    return row && { job, place: row.place, url: JSON.parse(row.url), attempts: row.attempts, dueAt: row.due_at };
  }

  async postpone({ job, place, attempts }: Item, dueAt: number): Promise<void> {
    await this.#database.run('UPDATE linkglance_items SET attempts = $3, due_at = $4 WHERE job = $1 AND place = $2', [
      job,
      place,
      attempts + 1,
      Math.ceil(dueAt),
    ]);
  }

  /** The hosts that sort after `after` and have items left. */
  async hosts(job: string, after: string, limit: number): Promise<string[]> {
    // "0" sorts right after the slash that ends a lane's job.
    const rows = await this.#database.rows<{ lane: string }>(
      `SELECT DISTINCT lane FROM linkglance_items WHERE lane > $1 AND lane < $2 AND result IS NULL
       ORDER BY lane LIMIT $3`,
      [laneOf(job, after), `${job}0`, limit],
    );
    return rows.map(({ lane }) => lane.slice(job.length + 1));
  }
}
