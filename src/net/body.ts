import type { IncomingMessage } from 'node:http';
import { Readable, type Transform } from 'node:stream';
import { PreviewError } from '../errors.js';
import { chooseDecoder, SNIFF_BYTES } from './decompress.js';
import { networkFailure } from './failure.js';

const READ_AHEAD_BYTES = 128 * 1024;

type Pull = () => Promise<Buffer | undefined>;

/** Reads a response so that all that arrived comes out before its error; a stream's own iterator drops it. */
function pullFromSocket(message: IncomingMessage): Pull {
  const queue: Buffer[] = [];
  let queued = 0;
  let closed = false;
  let wake = (): void => {};
  message.on('data', (chunk: Buffer) => {
    queue.push(chunk);
    queued += chunk.length;
    if (queued > READ_AHEAD_BYTES) message.pause();
    wake();
  });
  message.on('error', () => {});
  message.on('close', () => {
    closed = true;
    wake();
  });
  return async () => {
    while (queue.length === 0 && !closed) await new Promise<void>((resolve) => (wake = resolve));
    if (queue.length === 0) {
      if (message.readableEnded) return undefined;
      throw message.errored ?? new Error('it broke off the connection');
    }
    const chunk = queue.length === 1 ? queue[0] : Buffer.concat(queue);
    queue.length = queued = 0;
    message.resume();
    return chunk;
  };
}

async function* inflate(pull: Pull, decoder: Transform): AsyncGenerator<Buffer, undefined> {
  let failure: unknown;
  async function* compressed(): AsyncGenerator<Buffer> {
    try {
      for (let chunk = await pull(); chunk; chunk = await pull()) yield chunk;
    } catch (error) {
      failure = error;
    }
  }
  try {
    yield* Readable.from(compressed(), { highWaterMark: 1 }).pipe(decoder);
  } catch (error) {
    throw new Error('its compressed answer is damaged', { cause: error });
  }
  if (failure) throw failure;
}

/** A source of chunks whose start can be looked at without using it up. */
class Peekable {
  readonly #pull: Pull;
  #held: Buffer = Buffer.alloc(0);

  constructor(pull: Pull) {
    this.#pull = pull;
  }

  async peek(length: number): Promise<Buffer> {
    while (this.#held.length < length) {
      // A failure here comes again on the next read, after the bytes that are held.
      const chunk = await this.#pull().catch((error) => (this.#held.length > 0 ? undefined : Promise.reject(error)));
      if (!chunk) break;
      this.#held = this.#held.length === 0 ? chunk : Buffer.concat([this.#held, chunk]);
    }
    return this.#held;
  }

  readonly read: Pull = async () => {
    const held = this.#held;
    if (held.length === 0) return this.#pull();
    this.#held = Buffer.alloc(0);
    return held;
  };
}

/** A response's decompressed bytes. One call at a time; always `close()` it, unless `bytes()` has. */
export class Body {
  readonly #message: IncomingMessage;
  readonly #decoders: Transform[] = [];
  readonly #decoded: Peekable;

  constructor(message: IncomingMessage, host: string, signal: AbortSignal) {
    this.#message = message;
    const raw = pullFromSocket(message);
    let decoding: Promise<Pull> | undefined;
    let failure: unknown;
    this.#decoded = new Peekable(async () => {
      try {
        if (failure) throw failure;
        signal.throwIfAborted();
        decoding ??= this.#decode(raw);
        return await (await decoding)();
      } catch (error) {
        failure = signal.aborted ? signal.reason : networkFailure(error, host);
        throw failure;
      }
    });
  }

  /** The next chunk, or undefined at the end. */
  read(): Promise<Buffer | undefined> {
    return this.#decoded.read();
  }

  /** At least `length` bytes unless the body is shorter. They are still there to be read. */
  peek(length: number): Promise<Buffer> {
    return this.#decoded.peek(length);
  }

  /** All that is left, or TOO_LARGE with the message `refusal`. The count is of decompressed bytes. */
  async bytes(limit: number, refusal: string): Promise<Buffer> {
    try {
      const chunks: Buffer[] = [];
      let size = 0;
      if (Number(this.#message.headers['content-length']) > limit) throw new PreviewError('TOO_LARGE', refusal);
      for (let chunk = await this.read(); chunk; chunk = await this.read()) {
        size += chunk.length;
        if (size > limit) throw new PreviewError('TOO_LARGE', refusal);
        chunks.push(chunk);
      }
      return Buffer.concat(chunks, size);
    } finally {
      this.close();
    }
  }

  /** Stops the download. A connection whose answer has fully arrived goes back to the pool. */
  close(): void {
    for (const decoder of this.#decoders) decoder.destroy();
    const message = this.#message;
    message.removeAllListeners('data').resume();
    // The parser may be in the middle of a packet that holds the rest of a short answer.
    setImmediate(() => message.complete || message.destroy());
  }

  async #decode(source: Pull): Promise<Pull> {
    const { 'content-encoding': encoding = '', 'content-type': type = '' } = this.#message.headers;
    const peekable = new Peekable(source);
    // The second layer is for a server and its proxy that both compress.
    const outer = this.#decoders.length === 0;
    const decoder = chooseDecoder(await peekable.peek(SNIFF_BYTES), outer ? encoding : '', type);
    if (!decoder) return peekable.read;
    this.#decoders.push(decoder);
    const chunks = inflate(peekable.read, decoder);
    const pull: Pull = async () => (await chunks.next()).value;
    return outer ? this.#decode(pull) : pull;
  }
}
