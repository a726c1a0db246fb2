import { EventEmitter, setMaxListeners } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { BrowserCrash, type Cdp } from './driver.js';

interface Message {
  id?: number;
  sessionId?: string;
  method?: string;
  params?: { sessionId?: string };
  result?: unknown;
  error?: { message: string };
}

interface Call {
  sessionId: string | undefined;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/**
 * The DevTools protocol over Chromium's pipe: JSON messages, each ended by a zero byte. Playwright's own client takes
 * longer to load than Chromium takes to start, and adds about a sixth to the CPU time of each capture.
 */
export class DevToolsPipe {
  readonly #output: Writable;
  readonly #calls = new Map<number, Call>();
  readonly #sessions = new Map<string | undefined, EventEmitter>();
  readonly #closed = new AbortController();
  readonly closed = this.#closed.signal;
  #lastId = 0;
  #partial: Buffer[] = [];

  constructor(input: Readable, output: Writable) {
    setMaxListeners(0, this.closed);
    this.#output = output.on('error', () => this.close());
    input.on('data', (chunk: Buffer) => this.#read(chunk));
    input.on('error', () => this.close()).on('close', () => this.close());
  }

  /** The session of one attached target, or without an id the browser's own. */
  session(sessionId?: string): Cdp {
    const events = new EventEmitter();
    this.#sessions.set(sessionId, events);
    const send = (method: string, params?: object): Promise<unknown> => this.#send(method, params, sessionId);
    return Object.assign(events, { send }) as unknown as Cdp;
  }

  close(): void {
    this.#closed.abort(new BrowserCrash('The browser has gone.'));
    for (const sessionId of this.#sessions.keys()) this.#detach(sessionId);
  }

  #send(method: string, params: object | undefined, sessionId: string | undefined): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (!this.#sessions.has(sessionId)) throw new BrowserCrash('The page has gone.');
      const id = ++this.#lastId;
      this.#calls.set(id, { sessionId, resolve, reject });
      this.#output.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    });
  }

  #read(chunk: Buffer): void {
    let start = 0;
    for (let end = chunk.indexOf(0); end >= 0; end = chunk.indexOf(0, start)) {
      const parts = [...this.#partial, chunk.subarray(start, end)];
      this.#partial = [];
      start = end + 1;
      try {
        this.#dispatch(JSON.parse(Buffer.concat(parts).toString()));
      } catch {
        // A message that cannot be handled must cost a browser at most, and never this process.
        this.close();
      }
    }
    if (start < chunk.length) this.#partial.push(chunk.subarray(start));
  }

  #dispatch({ id, sessionId, method = '', params, result, error }: Message): void {
    if (id === undefined) {
      if (method === 'Target.detachedFromTarget' && params?.sessionId) this.#detach(params.sessionId);
      this.#sessions.get(sessionId)?.emit(method, params);
      return;
    }
    const call = this.#calls.get(id);
    this.#calls.delete(id);
    if (error) call?.reject(new Error(error.message));
    else call?.resolve(result);
  }

  #detach(sessionId: string | undefined): void {
    this.#sessions.delete(sessionId);
    for (const [id, call] of this.#calls) {
      if (call.sessionId !== sessionId) continue;
      this.#calls.delete(id);
      call.reject(new BrowserCrash('The page has gone.'));
    }
  }
}
