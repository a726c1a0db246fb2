import type { PreviewError } from '../errors.js';
import type { Logger } from '../types.js';

const PROBE_EVERY_MS = 500;

/** Once a server stops answering, fails calls at once until a probe gets through: else each would wait out a timeout. */
export class Breaker {
  readonly #store: string;
  readonly #probe: () => Promise<unknown>;
  readonly #logger: Logger | undefined;
  #outage: PreviewError | undefined;
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(store: string, probe: () => Promise<unknown>, logger: Logger | undefined) {
    this.#store = store;
    this.#probe = probe;
    this.#logger = logger;
  }

  throwIfDown(): void {
    if (this.#outage) throw this.#outage;
  }

  trip(outage: PreviewError): void {
    if (this.#closed) return;
    if (!this.#outage) {
      this.#logger?.warn({ store: this.#store, reason: outage.message }, 'store is down');
      this.#probeAfter(0);
    }
    this.#outage = outage;
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
  }

  #probeAfter(ms: number): void {
    if (this.#closed) return;
    this.#timer = setTimeout(async () => {
      try {
        await this.#probe();
        this.#outage = undefined;
        this.#logger?.info({ store: this.#store }, 'store is back');
      } catch {
        this.#probeAfter(PROBE_EVERY_MS);
      }
    }, ms).unref();
  }
}
