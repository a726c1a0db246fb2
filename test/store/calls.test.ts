import { beforeEach, expect, test } from 'vitest';
import { describeWith, eventually, startRedis } from '../support/services.js';
import { serverForSuite, storesForTest } from './fixtures.js';

describeWith(['redis-server'], 'calls through Redis', () => {
  const redis = serverForSuite(startRedis);
  beforeEach(() => redis.command('FLUSHALL'));
  const size = (command: string, name: string) => redis.command(command, `linkglance:v1:calls:${name}`);

  async function caller() {
    const calls = await (await storesForTest({ redis: redis.url })).openCalls();
    return async (text: string, options = {}) => {
      const all = { signal: new AbortController().signal, urgent: true, maxWaiting: 99, ...options };
      return Buffer.from(await calls.call(Buffer.from(text), all)).toString();
    };
  }

  /** Answers in upper case, once `release` has been called if it is `held`. */
  async function worker(concurrency: number, held = false) {
    const before = await size('HLEN', 'workers');
    const stores = await storesForTest({ redis: redis.url });
    const seen: string[] = [];
    let release = () => {};
    const gate = held && new Promise<void>((resolve) => (release = resolve));
    const drain = (await stores.openCalls()).serve(async (request) => {
      seen.push(Buffer.from(request).toString());
      await gate;
      return Buffer.from(Buffer.from(request).toString().toUpperCase());
    }, concurrency);
    await eventually(async () => expect(await size('HLEN', 'workers')).toBe(before + 1));
    const received = (count: number) => eventually(() => expect(seen).toHaveLength(count));
    return { seen, received, release, drain, die: () => stores.shared.close() };
  }

  test('each call gets its own answer, once, however large', async () => {
    const [call, workers] = [await caller(), [await worker(2), await worker(2)]];
    const texts = Array.from({ length: 40 }, (_, n) => `call ${n}`);
    expect(await Promise.all(texts.map((text) => call(text)))).toEqual(texts.map((text) => text.toUpperCase()));
    expect(workers.flatMap(({ seen }) => seen).sort()).toEqual(texts.sort());
    expect(await call('x'.repeat(5_000_000))).toHaveLength(5_000_000);
    await eventually(async () => expect(await redis.command('KEYS', 'linkglance:v1:call:*')).toEqual([]));
  });

  test('without a worker a call is refused; one that drains finishes what it has and takes no more', async () => {
    const call = await caller();
    await expect(call('a')).rejects.toMatchObject({
      code: 'BROWSER_UNAVAILABLE',
      message: expect.stringMatching(/linkglance worker/),
    });
    const { received, release, drain } = await worker(2, true);
    const answer = call('b');
    await received(1);
    const drained = drain();
    release();
    await drained;
    expect(await answer).toBe('B');
    await expect(call('c')).rejects.toMatchObject({ code: 'BROWSER_UNAVAILABLE' });
  });

  test('urgent calls go first, a full queue is BUSY, and a withdrawn call is never run', async () => {
    const [call, { seen, received, release }] = [await caller(), await worker(1, true)];
    const first = call('first', { maxWaiting: 0 });
    await received(1);
    const leaving = new AbortController();
    const withdrawn = call('withdrawn', { signal: leaving.signal, urgent: false });
    const rest = [call('batch', { urgent: false }), call('live', { maxWaiting: 1 })];
    await expect(call('one too many', { maxWaiting: 1 })).rejects.toMatchObject({ code: 'BUSY' });
    leaving.abort(new Error('left'));
    await expect(withdrawn).rejects.toThrow('left');
    await eventually(async () => expect(await size('ZCARD', 'waiting')).toBe(2));
    release();
    await Promise.all([first, ...rest]);
    expect(seen).toEqual(['first', 'live', 'batch']);
  });

  test("a dead worker's call goes to another", async () => {
    const [call, doomed] = [await caller(), await worker(1, true)];
    const answer = call('a');
    await doomed.received(1);
    await worker(1);
    await doomed.die();
    expect(await answer).toBe('A');
    doomed.release();
  });

  test('a call outlives Redis forgetting it', async () => {
    const [call, { received, release }] = [await caller(), await worker(1, true)];
    const answer = call('a');
    await received(1);
    await redis.command('FLUSHALL');
    release();
    expect(await answer).toBe('A');
  });
});
