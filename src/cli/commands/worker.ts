import { resolveOptions } from '../../option-table.js';
import { startWorker } from '../../server/worker.js';
import { resolveSettings } from '../../settings.js';
import { WORKER_OPTIONS } from '../catalogue.js';
import type { Run } from '../command.js';
import { untilStopped } from '../until-stopped.js';

export const run: Run = (_operands, values) =>
  untilStopped(() => startWorker(resolveSettings(values), resolveOptions(WORKER_OPTIONS, values).metricsPort));
