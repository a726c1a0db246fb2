import { messageOf, PreviewError } from '../errors.js';
import type { Settings } from '../settings.js';
import type { Logger } from '../types.js';
import { memoryBlobs } from './blobs/memory-blobs.js';
import { databasePath, picturesPath, prepareDataFolder } from './data-folder.js';
import { Refusal } from './failure.js';
import { LocalState } from './shared/local-state.js';
import type { Database } from './sql/database.js';
import type { Backend, BlobStore, CallChannel, RecordStore, SharedState } from './types.js';

export interface StoreHealth {
  /** `database`, `storage` or `redis`. */
  name: string;
  ok: boolean;
  /** The back end's name, or what is wrong with it. Never holds credentials. */
  detail: string;
}

export interface Stores {
  /** Absent, like `database`, with neither a data folder nor PostgreSQL. */
  records?: RecordStore | undefined;
  /** What `records` is kept in; jobs keep their tables there too. */
  database?: Database | undefined;
  blobs: BlobStore;
  shared: SharedState;
  /** Needs Redis. Closed with the stores, if not before. */
  openCalls(): Promise<CallChannel>;
  /** Never rejects. */
  check(): Promise<StoreHealth[]>;
  close(): Promise<void>;
}

/** Loads only the drivers that the settings name. Rejects for a store that is wrong, not for one that is down. */
export async function openStores(settings: Settings, logger?: Logger): Promise<Stores> {
  const { dataDir } = settings;
  if (dataDir) prepareDataFolder(dataDir);
  const blobs = dataDir
    ? new (await import('./blobs/file-blobs.js')).FileBlobs(picturesPath(dataDir), settings.maxStorage, logger)
    : memoryBlobs(settings.maxStorage);
  const database = dataDir ? new (await import('./sql/sqlite.js')).SqliteDatabase(databasePath(dataDir)) : undefined;
  await database?.check().catch((error) => {
    if (error instanceof Refusal) throw error;
  });
  const records = database && new (await import('./records/sql-records.js')).SqlRecords(database);
  const parts: [string, string, Backend][] = [['storage', dataDir ? 'files' : 'memory', blobs]];
  if (database) parts.unshift(['database', 'SQLite', database]);
  return {
    records,
    database,
    blobs,
    shared: new LocalState(),
    openCalls: () => Promise.reject(new PreviewError('INVALID_OPTION', '--delegate-browser needs --redis.')),
    check: () =>
      Promise.all(
        parts.map(([name, detail, backend]) =>
          backend.check().then(
            () => ({ name, ok: true, detail }),
            (error) => ({ name, ok: false, detail: messageOf(error) }),
          ),
        ),
      ),
    close: async () => void (await Promise.all(parts.map(([, , backend]) => backend.close()))),
  };
}
