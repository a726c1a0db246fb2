import sharp from 'sharp';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { gate, outcomes, page, pathsOf, siteForTest } from '../jobs/harness.js';
import { folderForTest, serverForSuite } from '../store/fixtures.js';
import { runCli, startCli } from '../support/cli.js';
import { describeWith, eventually, S3_ENV, startPostgres, startRedis, startS3 } from '../support/services.js';
import { send } from '../support/site.js';
import { clientOf } from './client.js';

const COMMON = ['--allow', '127.0.0.1', '--host-delay', '0'];
const bytesOf = async (response: Response) => Buffer.from(await response.arrayBuffer());

async function illustratedSite() {
  const photo = await sharp({ create: { width: 600, height: 400, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
  return siteForTest({
    '/photo.png': send(photo, 'image/png'),
    '/article': '<title>Article</title><meta property="og:image" content="/photo.png"><h1>Article</h1>',
  });
}

describeWith(['postgresql', 'redis-server'], 'two servers and two workers', () => {
  const stores = {
    redis: serverForSuite(() => startRedis('hunter2')),
    database: serverForSuite(startPostgres),
    storage: serverForSuite(startS3),
  };
  const processes = [];
  let storeFlags: string[];
  let servers: ReturnType<typeof clientOf>[];
  let workers: Awaited<ReturnType<typeof startCli>>[];

  const flagsFor = (database: string, prefix: string) => [
    '--redis',
    stores.redis.url,
    '--database',
    database,
    '--storage',
    `s3://pictures/${prefix}`,
    '--s3-endpoint',
    stores.storage.url,
  ];
  async function start(args: string[]) {
    const node = await startCli([...args, ...COMMON], S3_ENV);
    processes.push(node);
    return node;
  }
  const startWorker = () => start(['worker', ...storeFlags]);
  const startServer = (...more: string[]) =>
    start(['serve', '--port', '0', '--delegate-browser', '--batch-concurrency', '0', ...storeFlags, ...more]);
  const allReady = () => Promise.all(servers.map((server) => server.ready()));

  beforeAll(async () => {
    storeFlags = flagsFor(await stores.database.createDatabase(), 'cluster');
    // Together, on an empty database.
    const nodes = await Promise.all([startServer(), startServer(), startWorker(), startWorker()]);
    servers = nodes.slice(0, 2).map(clientOf);
    workers = nodes.slice(2);
    await allReady();
  });
  afterAll(() => Promise.all(processes.map((node) => node.stop('SIGKILL'))));

  test('200 concurrent requests for one URL make one fetch', async () => {
    const site = await siteForTest({ '/popular': (request, response) => setTimeout(page, 300, request, response) });
    const previews = await Promise.all(
      Array.from({ length: 200 }, (_, n) => servers[n % 2].preview(site.url('/popular'))),
    );
    expect(previews.map(({ title }) => title)).toEqual(Array(200).fill('/popular'));
    expect(site.hits('/popular')).toBe(1);
  });

  test("a purge on one server reaches the other's memory, and both see the history", async () => {
    const site = await siteForTest({ '/news': '<title>Old</title>' });
    const url = site.url('/news');
    for (const server of servers) expect((await server.preview(url)).title).toBe('Old');
    site.routes['/news'] = '<title>New</title>';
    expect((await servers[0].call('/v1/preview', { url }, { method: 'DELETE' })).ok).toBe(true);
    await eventually(async () => expect((await servers[1].preview(url)).title).toBe('New'));
    expect((await servers[0].json('/v1/history', { url })).versions[0].preview.title).toBe('New');
    expect(site.hits('/news')).toBe(2);
  });

  test('a screenshot that a worker took for one server is served by the other', async () => {
    const site = await illustratedSite();
    const signed = new URL((await servers[0].preview(site.url('/article'))).screenshot);
    const shoot = (server) => server.call(signed.pathname, signed.searchParams).then(bytesOf);
    const first = await shoot(servers[0]);
    expect(await sharp(first).metadata()).toMatchObject({ format: 'webp', width: 1280 });
    await site.close();
    await stores.redis.command('FLUSHALL');
    expect(await shoot(servers[1])).toEqual(first);
  });

  test('further servers share one rate limit, and send readers to the CDN', async () => {
    const cdn = `${stores.storage.url}/pictures`;
    const extra = await Promise.all([1, 2].map(() => startServer('--rate-limit', '3/1h', '--cdn-url', cdn)));
    const site = await illustratedSite();
    const { thumbnail } = await clientOf(extra[0]).preview(site.url('/article'));
    const picture = await fetch(thumbnail);
    expect([picture.url.startsWith(`${cdn}/cluster/`), picture.headers.get('content-type')]).toEqual([
      true,
      'image/webp',
    ]);

    const statuses = [];
    for (const n of [0, 1, 0, 1]) statuses.push((await clientOf(extra[n]).call('/v1/previews')).status);
    expect(statuses.slice(2)).toEqual([429, 429]);
    expect(await Promise.all(extra.map((server) => server.stop()))).toEqual([0, 0]);
  });

  test('a worker killed mid-batch loses nothing, and is relieved within 20 s', async () => {
    const late = gate();
    const stall = (request, response) => (Number(request.url.split('-')[1]) < 5 ? page : late.route)(request, response);
    const sites = await Promise.all([1, 2, 3].map(() => siteForTest({ '*': stall, '/hook': send('', 'text/plain') })));
    const urls = sites.flatMap((site) => site.urls(15));
    // Alone at first, so that the one that dies is sure to hold the work.
    expect(await workers[1].stop()).toBe(0);
    const id = await servers[0].submit(urls, { webhook: sites[0].url('/hook') });
    await servers[0].reaches(id, { done: 15 });
    workers[1] = await startWorker();
    await workers[0].stop('SIGKILL');
    late.open();
    await servers[1].reaches(id, { state: 'done', total: 45, done: 45, failed: 0 }, 20_000);
    expect(outcomes(await servers[1].results(id))).toEqual(pathsOf(urls));
    await eventually(() => expect(sites[0].hits('/hook')).toBe(1));
    workers[0] = await startWorker();
  });

  test.each(['redis', 'database', 'storage'])('with %s down, previews go on, and all recovers', async (name) => {
    const late = gate();
    const [site, slow] = [await illustratedSite(), await siteForTest({ '*': late.route })];
    const accepted = await servers[0].submit(slow.urls(20));
    await eventually(() => expect(slow.pageRequests()).not.toEqual([]));
    await stores[name].stop();
    onTestFinished(() => stores[name].start());
    late.open();

    for (const [n, server] of servers.entries()) {
      expect((await server.preview(site.url(`/live-${n}`))).title).toBe(`/live-${n}`);
      const picture = await server.call('/v1/image', { url: site.url('/article'), width: 100 + n });
      expect((await sharp(await bytesOf(picture)).metadata()).width).toBe(100 + n);
      await eventually(async () => {
        const readiness = await server.call('/readyz');
        const failing = (await readiness.json()).checks.filter(({ ok }) => !ok);
        expect([readiness.status, failing]).toMatchObject([
          503,
          [{ name, detail: expect.stringContaining('unavailable') }],
        ]);
      });
    }
    const answer = await servers[1].post(['not a URL']);
    const expected = name === 'storage' ? [202, undefined] : [503, 'STORE_UNAVAILABLE'];
    expect([answer.status, (await answer.json()).error?.code]).toEqual(expected);

    // Redis comes back empty.
    await stores[name].start();
    await allReady();
    expect(outcomes(await servers[1].results(accepted))).toEqual(pathsOf(slow.urls(20)));
    expect(outcomes(await servers[0].results(await servers[1].submit(site.urls(3))))).toEqual(pathsOf(site.urls(3)));
  });

  test('a job that only Redis had queued survives Redis coming back empty, to workers that start meanwhile', async () => {
    const site = await siteForTest();
    const [stopsFirst, stopsInOutage] = workers;
    expect(await stopsFirst.stop()).toBe(0);
    stopsInOutage.child.kill('SIGSTOP');
    const id = await servers[0].submit(site.urls(10));
    await stores.redis.stop();
    onTestFinished(() => stores.redis.start());
    stopsInOutage.child.kill('SIGCONT');
    expect(await stopsInOutage.stop()).toBe(0);
    workers = await Promise.all([startWorker(), startWorker()]);
    expect(await servers[1].json(`/v1/jobs/${id}`)).toMatchObject({ state: 'queued' });
    await stores.redis.start();
    expect(outcomes(await servers[1].results(id))).toEqual(pathsOf(site.urls(10)));
  });

  test("one command moves a data folder in, and the folder's signed URLs keep working", async () => {
    const [site, dataDir] = [await illustratedSite(), folderForTest()];
    const embedded = await start(['serve', '--port', '0', '--data-dir', dataDir]);
    const { thumbnail, generatedAt } = await clientOf(embedded).preview(site.url('/article'));
    const picture = await bytesOf(await fetch(thumbnail));
    await Promise.all([embedded.stop(), site.close()]);

    const flags = flagsFor(await stores.database.createDatabase(), 'moved');
    const { code, lines } = await runCli(['migrate', '--data-dir', dataDir, ...flags], { env: S3_ENV });
    expect([code, lines()]).toMatchObject([0, [{ pictures: 1, secret: 'copied' }]]);
    const moved = await start(['serve', '--port', '0', ...flags]);
    expect(await clientOf(moved).preview(site.url('/article'))).toMatchObject({ cached: true, generatedAt });
    expect(await bytesOf(await fetch(thumbnail.replace(embedded.url, moved.url)))).toEqual(picture);
  });

  test('no node logged a password, or anything but JSON', () => {
    const lines = processes.flatMap(({ logs }) => logs);
    expect(lines.filter((line) => line.includes('hunter2') || !line.startsWith('{'))).toEqual([]);
    expect(lines.map((line) => JSON.parse(line).msg)).toContain('store is back');
  });
});
