import { once } from 'node:events';
import { Redis } from 'ioredis';
import { messageOf, type PreviewError } from '../../errors.js';
import { within } from '../../flow/deadline.js';
import type { Logger } from '../../types.js';
import { codeOf, Refusal, unavailable } from '../failure.js';

/** Holds the format version of all that Redis keeps, so that two versions can share a server. */
export const PREFIX = 'linkglance:v1';
export const RECONNECT_MS = 500;

const NAME = 'Redis';
const ANSWER_MS = 2000;
const WRONG_SETTING = /^(WRONGPASS|NOAUTH|ERR (invalid password|DB index))/;

type Argument = string | number | Buffer;

/** A connection whose commands never wait for Redis to come back, and a second one that listens. */
export class RedisLink {
  /** For BullMQ. Everything else goes through `run` and `script`. */
  readonly client: Redis;
  readonly #listener: Redis;
  readonly #channels = new Map<string, Set<(message: string) => void>>();
  readonly #onResume: (() => void)[] = [];
  readonly #pings: NodeJS.Timeout;
  readonly #logger: Logger | undefined;
  #fault: string | undefined;

  constructor(url: string, logger?: Logger) {
    this.#logger = logger;
    this.client = new Redis(url, {
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      autoResubscribe: false,
      connectTimeout: ANSWER_MS,
      // A server that hangs is dropped, so that later commands fail at once.
      socketTimeout: ANSWER_MS,
      disconnectTimeout: 100,
      retryStrategy: () => RECONNECT_MS,
      // After a failover, the old primary answers as a replica.
      reconnectOnError: ({ message }) => message.startsWith('READONLY'),
    });
    this.#listener = this.client.duplicate();
    this.client.on('error', (error) => this.#noteFault(error)).on('ready', () => this.#noteReady());
    this.#listener.on('error', () => {}).on('ready', () => void this.#resubscribe());
    this.#listener.on('message', (channel, message) => {
      for (const hear of this.#channels.get(channel) ?? []) hear(message);
    });
    // The listener sends nothing else, so it would never notice a server that vanished.
    this.#pings = setInterval(() => this.#listener.ping().catch(() => {}), ANSWER_MS).unref();
  }

  /** Resolves once the first attempt to connect has ended, either way. */
  async settled(): Promise<void> {
    const attempts = [this.client, this.#listener].map((redis) => redis.status === 'ready' || once(redis, 'ready'));
    await within(ANSWER_MS * 2, Promise.allSettled(attempts));
  }

  async run<Result>(command: (client: Redis) => Promise<Result>): Promise<Result> {
    try {
      if (this.client.status !== 'ready') throw new Error('it is not connected');
      return await command(this.client);
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** Runs Lua. Text comes back as bytes. */
  script<Result>(lua: string, keys: string[], values: Argument[]): Promise<Result> {
    return this.run((client) => client.callBuffer('EVAL', lua, keys.length, ...keys, ...values) as Promise<Result>);
  }

  /** A channel's full name: unlike keys, channels are common to all of a server's databases. */
  channel(name: string): string {
    return `${PREFIX}:${this.client.options.db}:${name}`;
  }

  /** Resolves, to the function that stops it, once messages arrive or Redis has turned out to be down. */
  async listen(name: string, hear: (message: string) => void): Promise<() => void> {
    const channel = this.channel(name);
    const listeners = this.#channels.get(channel) ?? new Set();
    this.#channels.set(channel, listeners.add(hear));
    await this.#listener.subscribe(channel).catch(() => {});
    return () => void listeners.delete(hear);
  }

  /** Called when messages arrive again, after some may have been missed. */
  onResume(callback: () => void): void {
    this.#onResume.push(callback);
  }

  /** Writes, because a server that is full or a replica still answers PING. */
  async check(): Promise<void> {
    await this.run((client) => client.set(`${PREFIX}:probe`, '', 'PX', 1000));
    if (this.#fault && WRONG_SETTING.test(this.#fault)) throw this.#explain(this.#fault);
  }

  close(): void {
    clearInterval(this.#pings);
    this.client.disconnect();
    this.#listener.disconnect();
  }

  async #resubscribe(): Promise<void> {
    if (this.#channels.size === 0) return;
    await this.#listener.subscribe(...this.#channels.keys()).catch(() => {});
    for (const callback of this.#onResume) callback();
  }

  #noteFault(error: unknown): void {
    const reason = messageOf(error) || codeOf(error);
    if (!this.#fault) this.#logger?.warn({ store: NAME, reason }, 'store is down');
    this.#fault = reason;
  }

  #noteReady(): void {
    // ioredis carries on in database 0 when the one that was asked for does not exist.
    if (!this.#fault || this.#fault.startsWith('ERR DB index')) return;
    this.#logger?.info({ store: NAME }, 'store is back');
    this.#fault = undefined;
  }

  /** Keeps only the text: an ioredis error carries its command's arguments, a password among them. */
  #explain(error: unknown): PreviewError {
    const reason = this.#fault ?? messageOf(error);
    return WRONG_SETTING.test(reason) ? new Refusal(`Redis refused --redis: ${reason}`) : unavailable(NAME, reason);
  }
}

/** Lua that sets `now` to the server's time in milliseconds: the one clock that all nodes share. */
export const LUA_NOW = `local time = redis.call('TIME') local now = time[1] * 1000 + math.floor(time[2] / 1000)`;
