import { createHash } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import { type Database, lastingToken } from '../sql/database.js';
import type { PreviewRecord, RecordQuery, RecordStore, VersionRecord } from '../types.js';
import { listRecords } from './listing.js';
import { RECORD_COLUMNS, type RecordRow, recordValues, toRecord } from './row.js';

const PRUNE_ROWS = 200;

/** Previews and their history, in SQLite or PostgreSQL. */
export class SqlRecords implements RecordStore {
  readonly #database: Database;
  #secret: string | undefined;

  constructor(database: Database) {
    this.#database = database;
  }

  async get(group: string, variant: string): Promise<PreviewRecord | undefined> {
    const row = await this.#database.row<RecordRow>(
      'SELECT url_key, variant, fetched_at, details, body FROM linkglance_previews WHERE url_key = $1 AND variant = $2',
      [group, variant],
    );
    return row && toRecord(row);
  }

  async put(record: PreviewRecord): Promise<void> {
    await this.#database.run(
      `INSERT INTO linkglance_previews (${RECORD_COLUMNS}) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
       ON CONFLICT (url_key, variant) DO UPDATE
       SET fetched_at = $3, partial = $4, domain = $5, words = $6, details = $7, body = $8
       WHERE linkglance_previews.fetched_at <= $3`,
      recordValues(record),
    );
  }

  purge(group: string, history: boolean): Promise<void> {
    return this.#database.transaction(async (sql) => {
      await sql.run('DELETE FROM linkglance_previews WHERE url_key = $1', [group]);
      if (history) await sql.run('DELETE FROM linkglance_versions WHERE url_key = $1', [group]);
    });
  }

  list(query: RecordQuery): ReturnType<RecordStore['list']> {
    return listRecords(this.#database, query);
  }

  async addVersion({ group, lang, variant, ...version }: VersionRecord): Promise<void> {
    const body = JSON.stringify(version);
    const digest = createHash('sha256').update(variant).update(body).digest('hex').slice(0, 16);
    await this.#database.run(
      `INSERT INTO linkglance_versions (url_key, lang, variant, made_at, digest, body)
       VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING`,
      [group, lang, variant, Date.parse(version.generatedAt), digest, body],
    );
  }

  async versions(
    group: string,
    { lang, variant, limit }: Parameters<RecordStore['versions']>[1],
  ): Promise<VersionRecord[]> {
    const rows = await this.#database.rows<{ variant: string; body: string }>(
      `SELECT variant, body FROM linkglance_versions WHERE url_key = $1 AND lang = $2 AND variant = coalesce($3, variant)
       ORDER BY made_at DESC, id DESC LIMIT $4`,
      [group, lang, variant ?? null, limit],
    );
    return rows.map((row) => ({ group, lang, variant: row.variant, ...JSON.parse(row.body) }));
  }

  async prune(before: { records: number; versions: number }): Promise<void> {
    const oldRecords = `DELETE FROM linkglance_previews WHERE fetched_at < $1 AND (url_key, variant) IN (
      SELECT url_key, variant FROM linkglance_previews WHERE fetched_at < $1 LIMIT ${PRUNE_ROWS})`;
    while ((await this.#database.run(oldRecords, [before.records])) > 0) await breathe();
    await this.#pruneVersions(before.versions);
  }

  async secret(): Promise<string> {
    this.#secret ??= await lastingToken(this.#database, 'secret', 32);
    return this.#secret;
  }

  check(): Promise<void> {
    return this.#database.check();
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  /** Walks the old versions in order, since those that must stay would otherwise be read again for each slice. */
  async #pruneVersions(before: number): Promise<void> {
    for (let after = { made_at: -1, id: 0 }; ; await breathe()) {
      const slice = await this.#database.rows<typeof after>(
        `SELECT made_at, id FROM linkglance_versions WHERE (made_at, id) > ($1, $2) AND made_at < $3
         ORDER BY made_at, id LIMIT ${PRUNE_ROWS}`,
        [after.made_at, after.id, before],
      );
      const last = slice.at(-1);
      if (!last) return;
      await this.#database.run(
        `DELETE FROM linkglance_versions AS old WHERE (made_at, id) > ($1, $2) AND (made_at, id) <= ($3, $4) AND (
           NOT EXISTS (SELECT 1 FROM linkglance_previews p WHERE p.url_key = old.url_key)
           OR EXISTS (
             SELECT 1 FROM linkglance_versions newer WHERE newer.url_key = old.url_key AND newer.lang = old.lang
             AND (newer.made_at, newer.id) > (old.made_at, old.id)))`,
        [after.made_at, after.id, last.made_at, last.id],
      );
      after = last;
    }
  }
}
