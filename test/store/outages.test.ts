import { inspect } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { describeWith, eventually, startPostgres, startRedis, startRelay, startS3 } from '../support/services.js';
import {
  groupOf,
  pictureOf,
  recordingLogger,
  recordOf,
  serverForSuite,
  storesForTest,
  stubS3Credentials,
  VARIANT,
} from './fixtures.js';

const healthOf = async (stores, name: string) => (await stores.check()).find((check) => check.name === name);
const recovered = (stores, name: string) =>
  eventually(async () => expect(await healthOf(stores, name)).toMatchObject({ ok: true }));

async function relayFor(url: string) {
  const relay = await startRelay(url);
  onTestFinished(relay.close);
  return relay;
}

/** Whether the promise settles without waiting for the network or a timer. */
const settlesAtOnce = (promise: Promise<unknown>) =>
  Promise.race([Promise.allSettled([promise]).then(() => true), new Promise((late) => setImmediate(late, false))]);

function outageContract(name: string, server, address: () => Promise<string>, settingsFor, use) {
  test('a node starts while it is down, says why, and recovers', async () => {
    const given = settingsFor(await address());
    const logger = recordingLogger();
    await server.stop();
    const stores = await storesForTest(given, logger);
    const error = await use(stores).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'STORE_UNAVAILABLE' });
    expect(await healthOf(stores, name)).toMatchObject({ ok: false, detail: expect.stringMatching(/ECONNREFUSED/) });
    await server.start();
    await recovered(stores, name);
    await use(stores);
    expect(logger.lines.map(({ msg }) => msg)).toEqual(['store is down', 'store is back']);
    expect(inspect([error, logger.lines], { depth: 9 })).not.toMatch(/hunter2|S3RVER/);
  });

  test('when it hangs, one call times out, the next fail at once, and all recovers', async () => {
    const relay = await relayFor(await address());
    const stores = await storesForTest(settingsFor(relay.url));
    await use(stores);
    relay.hang();
    await expect(use(stores)).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
    expect(await settlesAtOnce(use(stores))).toBe(true);
    expect(await healthOf(stores, name)).toMatchObject({ ok: false });
    relay.resume();
    await recovered(stores, name);
    await use(stores);
  });
}

describeWith(['postgresql'], 'PostgreSQL', () => {
  const postgres = serverForSuite(startPostgres);
  const record = recordOf('https://a.example/');
  const use = ({ records }) => records.put(record);
  outageContract(
    'database',
    postgres,
    () => postgres.createDatabase(),
    (database) => ({ database }),
    use,
  );

  test('a restart that drops idle connections loses nothing', async () => {
    const stores = await storesForTest({ database: await postgres.createDatabase() });
    await use(stores);
    await postgres.stop();
    await postgres.start();
    await recovered(stores, 'database');
    expect(await stores.records.get(record.group, VARIANT)).toEqual(record);
  });
});

describe('S3', () => {
  const s3 = serverForSuite(startS3);
  const settingsFor = (s3Endpoint: string) => {
    stubS3Credentials();
    return { storage: 's3://pictures', s3Endpoint };
  };
  outageContract(
    'storage',
    s3,
    async () => s3.url,
    settingsFor,
    ({ blobs }) => blobs.put(pictureOf('a')),
  );
});

describeWith(['redis-server'], 'Redis', () => {
  const redis = serverForSuite(() => startRedis('hunter2'));
  outageContract(
    'redis',
    redis,
    async () => redis.url,
    (url) => ({ redis: url }),
    ({ shared }) => shared.check(),
  );

  test('a node that is cut off keeps its own limits, and makes up for the purges that Redis missed', async () => {
    const relay = await relayFor(redis.url);
    const [cutOff, other] = [await storesForTest({ redis: relay.url }), await storesForTest({ redis: redis.url })];
    const heard = [];
    for (const { shared } of [cutOff, other]) shared.subscribe((event) => heard.push(event));
    const group = groupOf('a');
    await other.shared.set(group, 'key', Buffer.from('old'), 60_000);

    relay.hang();
    const { shared } = cutOff;
    const rate = { requests: 1, windowMs: 60_000 };
    await shared.purge(group);
    expect(await shared.get(group, 'key')).toBeUndefined();
    expect([await shared.consume('c', rate), await shared.consume('c', rate)]).toMatchObject([
      { allowed: true },
      { allowed: false },
    ]);
    expect([await shared.takeTurn('h', 60_000), (await shared.takeTurn('h', 60_000)) > 0]).toEqual([0, true]);
    expect([await shared.lock('l'), await shared.lock('l')]).toEqual([expect.any(Function), undefined]);

    relay.resume();
    await eventually(() =>
      expect(heard).toEqual(expect.arrayContaining([{ type: 'reconnected' }, { type: 'purged', group }])),
    );
    expect(await other.shared.get(group, 'key')).toBeUndefined();
    await other.shared.publish({ type: 'changed', group });
    await eventually(() => expect(heard).toContainEqual({ type: 'changed', group }));
  });
});
