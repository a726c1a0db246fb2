import { setMaxListeners } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { PreviewError } from '../errors.js';

/** A time limit as an abort signal, which also follows a parent signal. Call `clear()` when the work ends. */
export class Deadline {
  readonly signal: AbortSignal;
  readonly #controller = new AbortController();
  readonly #endsAt: number;
  readonly #timer: NodeJS.Timeout;
  readonly #parent: AbortSignal | undefined;
  readonly #follow = (): void => this.abort(this.#parent?.reason);

  /** The TIMEOUT error says that `subject`, as in "The preview", outlasted `statedMs`: the limit that the user set. */
  constructor(ms: number, subject: string, parent?: AbortSignal, statedMs = ms) {
    this.signal = this.#controller.signal;
    setMaxListeners(0, this.signal);
    this.#endsAt = performance.now() + ms;
    this.#timer = setTimeout(() => {
      this.abort(new PreviewError('TIMEOUT', `${subject} did not finish within ${Math.round(statedMs)} ms.`));
    }, ms);
    this.#parent = parent;
    // Not AbortSignal.any: on Node 20 it leaks each child of a long-lived parent.
    if (parent?.aborted) this.#follow();
    else parent?.addEventListener('abort', this.#follow);
  }

  /** Milliseconds left. */
  get remaining(): number {
    return Math.max(0, this.#endsAt - performance.now());
  }

  abort(reason: unknown): void {
    this.clear();
    this.#controller.abort(reason);
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#parent?.removeEventListener('abort', this.#follow);
  }
}

export async function withDeadline<Result>(
  ms: number,
  subject: string,
  parent: AbortSignal | undefined,
  work: (deadline: Deadline) => Promise<Result>,
  statedMs = ms,
): Promise<Result> {
  parent?.throwIfAborted();
  const deadline = new Deadline(ms, subject, parent, statedMs);
  try {
    return await untilAborted(work(deadline), deadline.signal);
  } finally {
    deadline.clear();
  }
}

/** Stops waiting for `promise` when the signal aborts, and rejects with its reason. The work itself goes on. */
export function untilAborted<Result>(promise: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** The promise's value, or undefined once `ms` have passed. */
export async function within<Result>(ms: number, promise: Promise<Result>): Promise<Result | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), ms);
  });
  try {
    return await Promise.race([promise, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Rejects with the signal's own reason, where `timers/promises` would wrap it. */
export async function sleep(ms: number, signal: AbortSignal): Promise<void> {
  await delay(ms, undefined, { signal }).catch(() => signal.throwIfAborted());
}
