import { Refusal } from '../failure.js';
import type { Dialect } from './database.js';

/**
 * JSONB reorders keys and refuses NUL and lone surrogates, so previews are read back from their exact text.
 * This column is for the operator's own queries, with U+FFFD for what JSONB cannot hold.
 */
const PREVIEW_AS_JSONB = String.raw`
  ALTER TABLE linkglance_previews ADD COLUMN preview JSONB GENERATED ALWAYS AS (
    regexp_replace(replace(body, '\\', '\u005c'), '\\u(0000|d[89a-f][0-9a-f]{2})', '${'\ufffd'}', 'g')::jsonb
  ) STORED;`;

/**
 * Items and tasks come and go faster than PostgreSQL's statistics follow, and it then picks among indexes at random.
 * So `lane` and a task's `id` each join several values into one column, which leaves one index for each query.
 */
function firstFormat(dialect: Dialect): string {
  const postgres = dialect === 'postgres';
  // Keys are compared byte by byte on both, whatever the server's locale.
  const key = postgres ? 'TEXT COLLATE "C" NOT NULL' : 'TEXT NOT NULL';
  const serial = postgres ? 'BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY' : 'INTEGER PRIMARY KEY';
  return `
    CREATE TABLE linkglance_meta (name ${key} PRIMARY KEY, value TEXT NOT NULL);

    CREATE TABLE linkglance_previews (
      url_key ${key}, variant ${key}, fetched_at BIGINT NOT NULL, partial INTEGER NOT NULL,
      domain TEXT NOT NULL, words TEXT NOT NULL, details TEXT NOT NULL, body TEXT NOT NULL,
      PRIMARY KEY (url_key, variant)
    );
    CREATE INDEX linkglance_previews_by_time ON linkglance_previews (fetched_at, url_key, variant);
    ${postgres ? PREVIEW_AS_JSONB : ''}

    CREATE TABLE linkglance_versions (
      id ${serial}, url_key ${key}, lang ${key}, variant ${key}, made_at BIGINT NOT NULL,
      digest ${key}, body TEXT NOT NULL,
      UNIQUE (url_key, lang, made_at, digest)
    );
    CREATE INDEX linkglance_versions_by_time ON linkglance_versions (made_at, id);

    CREATE TABLE linkglance_jobs (
      id ${key} PRIMARY KEY, owner TEXT NOT NULL, state TEXT NOT NULL,
      total INTEGER NOT NULL, done INTEGER NOT NULL DEFAULT 0, failed INTEGER NOT NULL DEFAULT 0,
      options TEXT NOT NULL, base_url TEXT NOT NULL, created_at BIGINT NOT NULL, ended_at BIGINT,
      queued_in TEXT NOT NULL DEFAULT '', queued_at BIGINT NOT NULL DEFAULT 0, touched_at BIGINT NOT NULL,
      webhook TEXT, webhook_due BIGINT, webhook_attempts INTEGER NOT NULL DEFAULT 0
    );
    CREATE INDEX linkglance_jobs_by_end ON linkglance_jobs (ended_at);
    CREATE INDEX linkglance_jobs_by_webhook ON linkglance_jobs (webhook_due) WHERE webhook_due IS NOT NULL;

    CREATE TABLE linkglance_items (
      job ${key}, place INTEGER NOT NULL, lane ${key}, url TEXT NOT NULL,
      attempts INTEGER NOT NULL DEFAULT 0, due_at BIGINT NOT NULL DEFAULT 0, result TEXT,
      PRIMARY KEY (job, place)
    );
    CREATE INDEX linkglance_items_pending ON linkglance_items (lane, due_at, place) WHERE result IS NULL;

    CREATE TABLE linkglance_tasks (
      id ${key} PRIMARY KEY, queue ${key}, job TEXT NOT NULL, host TEXT NOT NULL,
      rank INTEGER NOT NULL, due_at BIGINT NOT NULL, holder TEXT
    );
    CREATE INDEX linkglance_tasks_by_rank ON linkglance_tasks (queue, rank, due_at);
    CREATE INDEX linkglance_tasks_by_time ON linkglance_tasks (queue, due_at);`;
}

/** Entry N takes a database from format N to N + 1. Once released, an entry never changes: add another. */
const MIGRATIONS = [firstFormat];

export const FORMAT_VERSION = MIGRATIONS.length;

/** The scripts that bring `subject` from `version` to the current format. Refuses a newer one. */
export function migrationsFrom(version: number, dialect: Dialect, subject: string): string[] {
  if (version > FORMAT_VERSION) {
    throw new Refusal(
      `${subject} was written by a newer version of Linkglance (format ${version}; this one reads up to ${FORMAT_VERSION}). It was left untouched: upgrade Linkglance to use it.`,
    );
  }
  return MIGRATIONS.slice(version).map((migration) => migration(dialect));
}
