import { type ErrorBody, isPassingFault } from '../errors.js';

// What durable jobs and local batches must agree on.

/** The most previews that batches run on one host at once. */
export const MOST_PER_HOST = 8;

const RETRY_DELAYS_MS = [1000, 3000];

/** How long to wait before the next try, or undefined when the failure is final. */
export function retryDelay(error: ErrorBody, earlierFailures: number): number | undefined {
  const backOff = RETRY_DELAYS_MS[earlierFailures];
  return backOff !== undefined && isPassingFault(error) ? Math.max(backOff, (error.retryAfter ?? 0) * 1000) : undefined;
}
