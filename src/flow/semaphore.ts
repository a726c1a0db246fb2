/** Limits how many pieces of work run at once. Urgent waiters go before the others, each kind in order. */
export class Semaphore {
  readonly #limit: number;
  readonly #urgent = new Set<() => void>();
  readonly #ordinary = new Set<() => void>();
  #active = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get active(): number {
    return this.#active;
  }

  get waiting(): number {
    return this.#urgent.size + this.#ordinary.size;
  }

  /** Resolves to the function that gives the place back; calling that twice is harmless. */
  async acquire(signal?: AbortSignal, urgent = false): Promise<() => void> {
    signal?.throwIfAborted();
    if (this.#active < this.#limit) this.#active++;
    else await this.#wait(urgent ? this.#urgent : this.#ordinary, signal);
    let held = true;
    return () => {
      if (held) this.#passOn();
      held = false;
    };
  }

  async run<Result>(work: () => Promise<Result>, signal?: AbortSignal, urgent = false): Promise<Result> {
    const release = await this.acquire(signal, urgent);
    try {
      return await work();
    } finally {
      release();
    }
  }

  #wait(queue: Set<() => void>, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        queue.delete(admit);
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const leave = (): void => {
        queue.delete(admit);
        reject(signal?.reason);
      };
      queue.add(admit);
      signal?.addEventListener('abort', leave, { once: true });
    });
  }

  #passOn(): void {
    const [next] = this.#urgent.size > 0 ? this.#urgent : this.#ordinary;
    if (next) next();
    else this.#active--;
  }
}
