import { messageOf, PreviewError } from '../errors.js';
import type { Stores } from '../store/index.js';
import { type Database, lastingToken } from '../store/sql/database.js';
import type { Logger } from '../types.js';
import { SqlQueue } from './queue/sql-queue.js';
import type { TaskQueue } from './queue/types.js';
import { JobService, type JobsContext } from './service.js';
import type { Jobs } from './types.js';

const LOG_EVERY_MS = 10_000;

/** Touches no store, so it also works while one is down. Nothing runs until `start()`. */
export async function openJobs(context: JobsContext): Promise<Jobs> {
  const { database, redis } = context.stores;
  if (!database) throw new PreviewError('INVALID_OPTION', 'Jobs need --data-dir or --database to be kept in.');
  const onError = outageLog(context.logger);
  const lanes = await openQueue('lanes', database, redis, onError);
  const webhooks = await openQueue('webhooks', database, redis, onError);
  return new JobService(context, database, { lanes, webhooks }, onError);
}

export async function openQueue(
  name: string,
  database: Database,
  redis: Stores['redis'],
  onError: (error: unknown) => void,
): Promise<TaskQueue> {
  if (!redis) return new SqlQueue(database, name, onError);
  const { BullQueue } = await import('./queue/bull-queue.js');
  // Named after the database, so that nodes which share only a Redis never take each other's tasks.
  return new BullQueue(redis, async () => `${name}-${await lastingToken(database, 'queue', 8)}`, onError);
}

/** An outage fails several calls a second, and each is tried again: a line now and then is enough. */
function outageLog(logger: Logger): (error: unknown) => void {
  let quietUntil = 0;
  return (error) => {
    if (performance.now() < quietUntil) return;
    quietUntil = performance.now() + LOG_EVERY_MS;
    logger.warn({ reason: messageOf(error) }, 'jobs are held up');
  };
}
