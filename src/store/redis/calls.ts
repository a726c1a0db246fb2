import { randomUUID } from 'node:crypto';
import { messageOf, PreviewError } from '../../errors.js';
import type { Logger } from '../../types.js';
import { Alarm } from '../alarm.js';
import type { CallChannel } from '../types.js';
import { ASK_AFTER, CALL_KEYS, CallState, NEW_CALL, SUBMIT, WITHDRAW } from './call-scripts.js';
import { serveCalls } from './call-server.js';
import type { RedisLink } from './link.js';

const ASK_EVERY_MS = 500;
/** How long an accepted call waits for Redis or a worker to come back. */
const GRACE_MS = 3000;

function refusal(state: CallState): PreviewError {
  return state === CallState.busy
    ? new PreviewError('BUSY', "The workers' browsers are busy (--browser-queue).", { retryAfter: 1 })
    : new PreviewError('BROWSER_UNAVAILABLE', 'No worker is running: start `linkglance worker` on the same --redis.');
}

function unreachable(cause: unknown): PreviewError {
  return new PreviewError('BROWSER_UNAVAILABLE', `The workers cannot be reached. ${messageOf(cause)}`, { cause });
}

/** The caller sees a call through: it sends it again when its worker dies or Redis forgets it. */
export async function openRedisCalls(link: RedisLink, logger?: Logger): Promise<CallChannel> {
  const inbox = `replies:${randomUUID()}`;
  const open = new Map<string, Alarm>();
  const servers = new Set<() => Promise<void>>();
  const stopListening = await link.listen(inbox, (id) => open.get(id)?.ring());
  let closed = false;

  const call: CallChannel['call'] = async (request, { signal, urgent, maxWaiting }) => {
    signal.throwIfAborted();
    const id = randomUUID();
    const alarm = new Alarm();
    const submit = (limit: number): Promise<CallState> => {
      const channels = [link.channel(NEW_CALL), link.channel(inbox)];
      return link.script(SUBMIT, CALL_KEYS, [id, Buffer.from(request), Number(urgent), limit, ...channels]);
    };
    const askAfter = async (): Promise<Buffer | CallState> => {
      const outcome = await link.script<Buffer | CallState>(ASK_AFTER, CALL_KEYS, [id]);
      return outcome === CallState.lost ? submit(Number.MAX_SAFE_INTEGER) : outcome;
    };

    open.set(id, alarm);
    try {
      const state = await submit(maxWaiting).catch((error) => Promise.reject(unreachable(error)));
      if (state !== CallState.pending) throw refusal(state);
      for (let wellAt = performance.now(); ; ) {
        await alarm.wait(ASK_EVERY_MS, signal);
        signal.throwIfAborted();
        if (closed) throw unreachable('This server is stopping.');
        const outcome = await askAfter().catch(unreachable);
        if (outcome instanceof Uint8Array) return outcome;
        if (outcome === CallState.pending) wellAt = performance.now();
        else if (performance.now() - wellAt > GRACE_MS) throw outcome instanceof Error ? outcome : refusal(outcome);
      }
    } finally {
      open.delete(id);
      // If this fails, the call lapses by itself.
      link.script(WITHDRAW, CALL_KEYS, [id]).catch(() => {});
    }
  };

  return {
    call,
    serve(handler, concurrency) {
      const drain = serveCalls(link, handler, concurrency, logger);
      servers.add(drain);
      return drain;
    },
    async close() {
      closed = true;
      stopListening();
      for (const alarm of open.values()) alarm.ring();
      // Not awaited: whoever wants a drain has had it, and knows how long it may take.
      for (const drain of servers) void drain();
    },
  };
}
