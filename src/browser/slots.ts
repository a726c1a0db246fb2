import { PreviewError } from '../errors.js';
import { Semaphore } from '../flow/semaphore.js';

/** The weight of the latest visit in the running mean of their lengths. */
const RECENT = 0.2;

/** Decides who gets a page: live requests first, batches never on every page, and BUSY once the queue is full. */
export class Slots {
  readonly #limit: number;
  readonly #queueLimit: number;
  readonly #pages: Semaphore;
  readonly #backgroundPages: Semaphore;
  readonly #backgroundLimit: number;
  /** Each kind has a queue of its own, so that a batch can never make a live request BUSY. */
  readonly #waiting = { live: 0, background: 0 };
  #meanMs = 1000;

  constructor(pages: number, queue: number) {
    this.#limit = pages;
    this.#queueLimit = queue;
    this.#backgroundLimit = Math.max(1, pages - 1);
    this.#pages = new Semaphore(pages);
    this.#backgroundPages = new Semaphore(this.#backgroundLimit);
  }

  get active(): number {
    return this.#pages.active;
  }

  get waiting(): number {
    return this.#pages.waiting + this.#backgroundPages.waiting;
  }

  async run<Result>(background: boolean, signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    const release = await this.#acquire(background, signal);
    const startedAt = performance.now();
    try {
      return await work();
    } finally {
      this.#meanMs += RECENT * (performance.now() - startedAt - this.#meanMs);
      release();
    }
  }

  async #acquire(background: boolean, signal: AbortSignal): Promise<() => void> {
    const kind = background ? 'background' : 'live';
    const behindBatch = background && this.#backgroundPages.active >= this.#backgroundLimit;
    const queued = behindBatch || this.#pages.active >= this.#limit ? 1 : 0;
    if (this.#waiting[kind] + queued > this.#queueLimit) throw this.#busy();
    this.#waiting[kind] += queued;
    const share = background ? this.#backgroundPages.acquire(signal) : undefined;
    const releaseShare = (): void => void share?.then((release) => release()).catch(() => {});
    try {
      // Awaited only when it must be: a free page is taken in this very tick, where the next caller sees it.
      if (behindBatch) await share;
      const releasePage = await this.#pages.acquire(signal, !background);
      return () => {
        releasePage();
        releaseShare();
      };
    } catch (error) {
      releaseShare();
      throw error;
    } finally {
      this.#waiting[kind] -= queued;
    }
  }

  #busy(): PreviewError {
    const retryAfter = Math.ceil((this.#meanMs * (this.waiting + 1)) / this.#limit / 1000);
    const message = 'Every browser page is in use and the queue is full (--browser-pages, --browser-queue).';
    return new PreviewError('BUSY', message, { retryAfter });
  }
}
