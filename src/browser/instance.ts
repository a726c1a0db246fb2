import { messageOf } from '../errors.js';
import { untilAborted } from '../flow/deadline.js';
import { type Browser, BrowserCrash } from './chromium/driver.js';
import { prepareTab, type ReadyTab } from './page/prepare.js';

/** Only a browser that is stuck takes this long to open or close a blank page. */
const STUCK_MS = 10_000;
/** The next page is made once this visit is over, so as not to slow it, or by this time if it goes on. */
const PREPARE_AFTER_MS = 300;

export interface InstanceEvents {
  onCrash(reason: string): void;
  /** It is retired and its last page has closed. */
  onDrained(): void;
}

/** One browser from its launch to its end. It serves pages until it is retired, and then lets those open finish. */
export class Instance {
  readonly #browser: Promise<Browser>;
  readonly #events: InstanceEvents;
  #state: 'serving' | 'retired' | 'crashed' | 'stopped' = 'serving';
  #pagesLeft: number;
  #visits = 0;
  #ready: Promise<ReadyTab> | undefined;
  #stopping: Promise<void> | undefined;

  constructor(browser: Promise<Browser>, pages: number, events: InstanceEvents) {
    this.#browser = browser;
    this.#pagesLeft = pages;
    this.#events = events;
    browser.then(
      ({ gone }) => gone.addEventListener('abort', () => this.#crash(gone.reason)),
      () => this.#retire(),
    );
  }

  get isServing(): boolean {
    return this.#state === 'serving';
  }

  /** Runs `work` on a fresh page. Rejects with BrowserCrash if the page or the browser dies under it. */
  async withTab<Result>(signal: AbortSignal, work: (tab: ReadyTab) => Promise<Result>): Promise<Result> {
    const opening = this.#ready ?? this.#open();
    this.#ready = undefined;
    this.#visits++;
    if (--this.#pagesLeft === 0) this.#retire();
    const preparing = setTimeout(() => this.#prepare(), PREPARE_AFTER_MS);
    try {
      const tab = await untilAborted(opening, signal);
      return await work(tab).catch((error) => Promise.reject(tab.crashed.aborted ? tab.crashed.reason : error));
    } catch (error) {
      if (error instanceof BrowserCrash) this.#crash(error);
      throw error;
    } finally {
      clearTimeout(preparing);
      this.#prepare();
      void this.#discard(opening);
    }
  }

  stop(): Promise<void> {
    this.#state = 'stopped';
    this.#stopping ??= this.#browser.then(
      (browser) => browser.close(),
      () => {},
    );
    return this.#stopping;
  }

  #prepare(): void {
    if (!this.isServing || this.#ready) return;
    this.#ready = this.#open();
    this.#ready.catch((error) => error instanceof BrowserCrash && this.#crash(error));
  }

  async #open(): Promise<ReadyTab> {
    const browser = await this.#browser;
    return unlessStuck(prepareTab(browser)).catch((error) => {
      throw new BrowserCrash(`The browser could not open a page: ${messageOf(error)}`);
    });
  }

  async #discard(opening: Promise<ReadyTab>): Promise<void> {
    await opening.then((tab) => unlessStuck(tab.close())).catch(() => this.#retire());
    this.#visits--;
    if (!this.isServing) this.#retire();
  }

  #crash(error: unknown): void {
    if (this.#state === 'crashed' || this.#state === 'stopped') return;
    this.#state = 'crashed';
    this.#events.onCrash(messageOf(error));
    this.#retire();
  }

  #retire(): void {
    if (this.#state === 'serving') this.#state = 'retired';
    if (this.#visits === 0 && this.#state !== 'stopped') this.#events.onDrained();
  }
}

/** Its timer keeps no script alive, since nobody waits for a spare page or for a used one to close. */
function unlessStuck<Result>(work: Promise<Result>): Promise<Result> {
  return untilAborted(work, AbortSignal.timeout(STUCK_MS));
}
