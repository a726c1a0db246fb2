import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { describeWith, eventually, startRedis } from '../support/services.js';
import { serverForSuite, storesForTest } from './fixtures.js';

const bytes = Buffer.from([0, 255, 10]);
const MINUTE = 60_000;
const open = async (given: object) => (await storesForTest(given)).shared;

/** `pair` gives two views of one state. */
function sharedContract(pair: () => Promise<Awaited<ReturnType<typeof open>>[]>) {
  test('a value lasts until its time is up or its group is purged', async () => {
    const [one, two] = await pair();
    const [group, other] = [randomUUID(), randomUUID()];
    await one.set(group, 'lasting', bytes, MINUTE);
    await one.set(group, 'brief', bytes, 30);
    await one.set(other, 'lasting', bytes, MINUTE);
    await eventually(async () => expect(await two.get(group, 'brief')).toBeUndefined());
    expect(await two.get(group, 'lasting')).toEqual(bytes);
    await two.purge(group);
    expect(await one.get(group, 'lasting')).toBeUndefined();
    expect(await one.get(other, 'lasting')).toEqual(bytes);
  });

  test('a lock has one holder, and unlocking twice does not free the next one', async () => {
    const nodes = await pair();
    const name = randomUUID();
    const held = (await Promise.all(Array.from({ length: 10 }, (_, n) => nodes[n % 2].lock(name)))).filter(Boolean);
    expect(held).toHaveLength(1);
    await held[0]();
    const next = await nodes[1].lock(name);
    await held[0]();
    expect(await nodes[0].lock(name)).toBeUndefined();
    await next();
  });

  test('a limit is counted across nodes, by client, and starts afresh', async () => {
    const nodes = await pair();
    const [client, rate] = [randomUUID(), { requests: 3, windowMs: MINUTE }];
    const answers = [];
    for (let n = 0; n < 4; n++) answers.push(await nodes[n % 2].consume(client, rate));
    expect(answers.map(({ allowed, remaining }) => `${allowed} ${remaining}`)).toEqual([
      'true 2',
      'true 1',
      'true 0',
      'false 0',
    ]);
    expect(answers[3].resetMs).toSatisfy((ms) => ms > 0 && ms <= MINUTE);
    const brief = () => nodes[0].consume(`${client}/brief`, { requests: 1, windowMs: 300 });
    expect((await Promise.all([brief(), brief()])).map(({ allowed }) => allowed)).toEqual([true, false]);
    await eventually(async () => expect((await brief()).allowed).toBe(true));
  });

  test("a host's turn goes to one caller, and comes round again", async () => {
    const nodes = await pair();
    const host = `${randomUUID()}:8080`;
    const waits = await Promise.all(Array.from({ length: 6 }, (_, n) => nodes[n % 2].takeTurn(host, MINUTE)));
    expect(waits.filter((wait) => wait === 0)).toHaveLength(1);
    expect(Math.max(...waits)).toBeLessThanOrEqual(MINUTE);
    expect(await nodes[0].takeTurn(`other.${host}`, MINUTE)).toBe(0);
    await eventually(async () => expect(await nodes[1].takeTurn(host, 100)).toBe(0));
  });
}

describe('shared state in memory', () => sharedContract(async () => Array(2).fill(await open({}))));

describeWith(['redis-server'], 'shared state in Redis', () => {
  const redis = serverForSuite(() => startRedis('hunter2'));
  const pair = () => Promise.all([open({ redis: redis.url }), open({ redis: redis.url })]);
  sharedContract(pair);

  test('an event reaches the other nodes on this database, and no one else', async () => {
    const nodes = [...(await pair()), await open({ redis: `${redis.url}/1` })];
    const heard = nodes.map((node) => {
      const events = [];
      node.subscribe((event) => events.push(event));
      return events;
    });
    await nodes[0].publish({ type: 'purged', group: 'a' });
    await nodes[1].publish({ type: 'changed', group: 'b' });
    await eventually(() =>
      expect(heard).toEqual([[{ type: 'changed', group: 'b' }], [{ type: 'purged', group: 'a' }], []]),
    );
  });

  test("a dead holder's lock lapses, and a live one's does not", async () => {
    const [living, dying] = await pair();
    const unlock = await living.lock('kept');
    await dying.lock('dropped');
    await dying.close();
    expect(await living.lock('dropped')).toBeUndefined();
    await eventually(async () => (await living.lock('dropped'))(), 15_000);
    expect(await living.lock('kept')).toBeUndefined();
    await unlock();
  });

  test.each([
    ['a wrong password', (url) => url.replace('hunter2', 'hunter3'), /--redis: WRONGPASS(?!.*hunter)/],
    ['no password', (url) => url.replace(':hunter2@', ''), /--redis: NOAUTH/],
    ['a database that does not exist', (url) => `${url}/99`, /--redis: ERR DB index/],
  ])('%s is refused at start', async (_name, change, reason) => {
    await expect(open({ redis: change(redis.url) })).rejects.toThrow(reason);
  });
});
