import { setMaxListeners } from 'node:events';
import { untilAborted } from './deadline.js';

interface Flight<Result> {
  result: Promise<Result>;
  controller: AbortController;
  waiters: number;
}

/** Callers with one key share one run of the work, which is aborted only when all of them have left. */
export class SingleFlight<Result> {
  readonly #flights = new Map<string, Flight<Result>>();

  has(key: string): boolean {
    return this.#flights.has(key);
  }

  async run(key: string, signal: AbortSignal, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    signal.throwIfAborted();
    const flight = this.#flights.get(key) ?? this.#start(key, work);
    flight.waiters++;
    try {
      return await untilAborted(flight.result, signal);
    } finally {
      if (--flight.waiters === 0 && signal.aborted) {
        this.#forget(key, flight);
        flight.controller.abort(signal.reason);
      }
    }
  }

  #start(key: string, work: (signal: AbortSignal) => Promise<Result>): Flight<Result> {
    const controller = new AbortController();
    setMaxListeners(0, controller.signal);
    const result = work(controller.signal).finally(() => this.#forget(key, flight));
    const flight: Flight<Result> = { result, controller, waiters: 0 };
    this.#flights.set(key, flight);
    return flight;
  }

  #forget(key: string, flight: Flight<Result>): void {
    if (this.#flights.get(key) === flight) this.#flights.delete(key);
  }
}
