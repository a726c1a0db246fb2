import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import AsyncLibsql from 'libsql/promise';
import { Semaphore } from '../../flow/semaphore.js';
import { codeOf, type Refusal, unavailable } from '../failure.js';
import type { Database, SqlValue, Transaction } from './database.js';
import { FORMAT_VERSION, migrationsFrom } from './migrations.js';
import { SqliteConnection } from './sqlite-connection.js';
import { APPLICATION_ID, damaged, inspect, isDamage } from './sqlite-inspection.js';

/** How long a call waits for another process's lock. */
const LOCK_WAIT_MS = 2000;
/** Bytes that `check` writes: about what storing a preview takes. */
const PROBE_BYTES = 32 * 1024;
/** A database that could not be opened, as on a full disk, is tried again no sooner than this. */
const REOPEN_MS = 250;
const COMMITS_PER_CHECKPOINT = 300;

/** Reads have a connection of their own, so that they never see a transaction half done. */
interface Connections {
  reader: SqliteConnection;
  writer: SqliteConnection;
}

/** The data folder's database, which several processes may use at once. */
export class SqliteDatabase implements Database {
  readonly dialect = 'sqlite';
  readonly #path: string;
  readonly #writing = new Semaphore(1);
  #connections: Promise<Connections> | undefined;
  #damage: Refusal | undefined;
  #lastWriteFailed = false;
  #commits = 0;
  #checkpointer: AsyncLibsql | undefined;
  #closed = false;

  constructor(path: string) {
    this.#path = path;
  }

  rows<Row>(text: string, values?: SqlValue[]): Promise<Row[]> {
    return this.#attempt(({ reader }) => reader.rows<Row>(text, values));
  }

  row<Row>(text: string, values?: SqlValue[]): Promise<Row | undefined> {
    return this.#attempt(({ reader }) => reader.row<Row>(text, values));
  }

  run(text: string, values?: SqlValue[]): Promise<number> {
    return this.transaction((sql) => sql.run(text, values));
  }

  async transaction<Result>(
    work: (sql: Transaction) => Promise<Result>,
    { durable } = { durable: false },
  ): Promise<Result> {
    try {
      const result = await this.#attempt(({ writer }) => this.#writing.run(() => transact(writer, work, durable)));
      if (++this.#commits % COMMITS_PER_CHECKPOINT === 0) void this.#checkpoint();
      return result;
    } catch (error) {
      this.#lastWriteFailed = true;
      throw error;
    }
  }

  /** Reading works on a full disk, so after a failed write only another write shows that all is well. */
  async check(): Promise<void> {
    await this.row('SELECT 1 FROM linkglance_meta LIMIT 1');
    if (!this.#lastWriteFailed) return;
    await this.transaction(async (sql) => {
      await sql.run(`INSERT INTO linkglance_meta VALUES ('probe', zeroblob(${PROBE_BYTES}))`);
      await sql.run(`DELETE FROM linkglance_meta WHERE name = 'probe'`);
    });
    this.#lastWriteFailed = false;
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    const connections = await this.#connections?.catch(() => undefined);
    if (!connections) return;
    await this.#writing.run(async () => {
      // libsql lets go of the file only when its statements are collected, too late for SQLite's own checkpoint.
      if (!this.#damage) emptyLog(connections.writer);
      this.#checkpointer?.close();
      connections.reader.close();
      connections.writer.close();
    });
  }

  /** On another thread: SQLite's own checkpoints would wait for the disk on the event loop. Those stay as a backstop. */
  async #checkpoint(): Promise<void> {
    const checkpoint = async (): Promise<void> => {
      if (this.#closed || this.#damage) return;
      this.#checkpointer ??= new AsyncLibsql(this.#path, {});
      await this.#checkpointer.exec('PRAGMA wal_checkpoint(PASSIVE)');
    };
    // Writers wait for it, since the log starts over only once all of it has been copied.
    await this.#writing.run(checkpoint).catch(() => {});
  }

  /** Waits for a lock here, because SQLite's own busy timeout would block the event loop. */
  async #attempt<Result>(work: (connections: Connections) => Promise<Result>): Promise<Result> {
    const giveUpAt = performance.now() + LOCK_WAIT_MS;
    for (let wait = 1; ; wait = Math.min(wait * 2, 16)) {
      try {
        if (this.#damage) throw this.#damage;
        if (this.#closed) throw new Error('it is closed');
        this.#connections ??= connect(this.#path).catch((error) => {
          const forget = (): void => {
            this.#connections = undefined;
          };
          if (isLocked(error)) forget();
          else setTimeout(forget, REOPEN_MS).unref();
          throw error;
        });
        return await work(await this.#connections);
      } catch (error) {
        if (isDamage(error)) this.#damage = damaged(this.#path, error);
        if (!isLocked(error) || performance.now() > giveUpAt) throw this.#damage ?? unavailable('The database', error);
        await delay(wait);
      }
    }
  }
}

function isLocked(error: unknown): boolean {
  return /^SQLITE_(BUSY|LOCKED)/.test(codeOf(error));
}

async function connect(path: string): Promise<Connections> {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  await inspect(path);
  const writer = new SqliteConnection(path);
  try {
    writer.script(`
      PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
      PRAGMA wal_autocheckpoint = 8000; PRAGMA journal_size_limit = 16777216`);
    if ((await pendingMigrations(writer, path)).length > 0) await transact(writer, () => migrate(writer, path), true);
    return { writer, reader: new SqliteConnection(path) };
  } catch (error) {
    writer.close();
    throw error;
  }
}

async function pendingMigrations(connection: SqliteConnection, path: string): Promise<string[]> {
  const header = await connection.row<{ user_version: number }>('SELECT user_version FROM pragma_user_version');
  return migrationsFrom(header?.user_version ?? 0, 'sqlite', `The database ${path}`);
}

/** Reads the version again under the write lock: another process may have got there first. */
async function migrate(writer: SqliteConnection, path: string): Promise<void> {
  for (const script of await pendingMigrations(writer, path)) writer.script(script);
  writer.script(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${FORMAT_VERSION}`);
}

async function transact<Result>(
  writer: SqliteConnection,
  work: (sql: Transaction) => Promise<Result>,
  durable: boolean,
): Promise<Result> {
  if (durable) writer.script('PRAGMA synchronous = FULL');
  try {
    writer.script('BEGIN IMMEDIATE');
    const result = await work(writer);
    writer.script('COMMIT');
    return result;
  } catch (error) {
    if (writer.inTransaction) writer.script('ROLLBACK');
    if (codeOf(error) === 'SQLITE_FULL') emptyLog(writer);
    throw error;
  } finally {
    if (durable) writer.script('PRAGMA synchronous = NORMAL');
  }
}

/** Moves the write-ahead log into the database and gives its room back. */
function emptyLog(writer: SqliteConnection): void {
  try {
    writer.script('PRAGMA wal_checkpoint(TRUNCATE)');
  } catch {
    // Nothing is lost: the log stays, and a later checkpoint takes it.
  }
}
