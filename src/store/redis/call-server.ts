import { randomUUID } from 'node:crypto';
import { messageOf } from '../../errors.js';
import type { Logger } from '../../types.js';
import { Alarm } from '../alarm.js';
import { CALL_KEYS, LEAVE, NEW_CALL, REPLY, TAKE } from './call-scripts.js';
import type { RedisLink } from './link.js';

const HEARTBEAT_MS = 1000;

/** A worker's side of the call channel. Returns the function that drains it. */
export function serveCalls(
  link: RedisLink,
  handler: (request: Uint8Array) => Promise<Uint8Array>,
  concurrency: number,
  logger: Logger | undefined,
): () => Promise<void> {
  const alarm = new Alarm();
  let worker = randomUUID();
  let running = 0;
  let draining = false;

  const leave = (): Promise<unknown> => link.script(LEAVE, CALL_KEYS, [worker]).catch(() => {});

  /** After a failure, calls may be booked to this worker that it will never answer. A new name sets them free. */
  function disown(): void {
    void leave();
    worker = randomUUID();
  }

  async function answer(id: Buffer, request: Buffer): Promise<void> {
    running++;
    try {
      await link.script(REPLY, CALL_KEYS, [id, Buffer.from(await handler(request))]);
    } catch (error) {
      logger?.warn({ reason: messageOf(error) }, 'answering a call failed');
      disown();
    }
    running--;
    alarm.ring();
  }

  async function work(): Promise<void> {
    const stopListening = await link.listen(NEW_CALL, () => alarm.ring());
    while (!draining || running > 0) {
      const free = draining ? -1 : concurrency - running;
      const taken = await link.script<[Buffer, Buffer][]>(TAKE, CALL_KEYS, [worker, free]).catch(disown);
      for (const [id, request] of taken ?? []) void answer(id, request);
      await alarm.wait(HEARTBEAT_MS);
    }
    stopListening();
    await leave();
  }

  const working = work();
  return () => {
    draining = true;
    alarm.ring();
    return working;
  };
}
