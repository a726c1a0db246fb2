import { setMaxListeners } from 'node:events';
import { within } from './deadline.js';

/** Work that no caller waits for: one piece per key, a bounded number at once, and drained on close. */
export class Background {
  readonly #limit: number;
  readonly #onError: (error: unknown) => void;
  readonly #running = new Map<string, Promise<void>>();
  readonly #closing = new AbortController();

  constructor(limit: number, onError: (error: unknown) => void) {
    this.#limit = limit;
    this.#onError = onError;
    setMaxListeners(0, this.#closing.signal);
  }

  /** Does nothing when the key is running or there is no room: the next request will ask again. */
  start(key: string, work: (signal: AbortSignal) => Promise<unknown>): void {
    if (this.#running.has(key) || this.#running.size >= this.#limit || this.#closing.signal.aborted) return;
    const ended = work(this.#closing.signal).catch(this.#onError);
    this.#running.set(
      key,
      ended.then(() => void this.#running.delete(key)),
    );
  }

  async close(drainMs: number): Promise<void> {
    await within(drainMs, Promise.all(this.#running.values()));
    this.#closing.abort();
    await Promise.all(this.#running.values());
  }
}
