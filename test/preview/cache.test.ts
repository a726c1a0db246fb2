import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failureOf, gated, pageWith, testFolder, testPreviewer, testSite } from '../support/harness.js';
import { send } from '../support/site.js';

const MINUTE = 60_000;

/** Moves the calendar on. Timers and sockets stay real. */
function pass(ms: number) {
  const now = Date.now();
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  vi.setSystemTime(now + ms);
  onTestFinished(() => void vi.useRealTimers());
}

describe.each(['memory', 'a data folder'])('in %s', (place) => {
  async function setUp(route = pageWith('First'), settings = {}) {
    const site = await testSite({ '/': route });
    const dataDir = place === 'memory' ? undefined : await testFolder();
    const glance = testPreviewer(site, { dataDir, verify: false, ...settings });
    return { site, glance, get: (options = {}) => glance.preview(site.url(), options) };
  }

  test('a fresh preview is reused, whatever its tracking parameters or anchor', async () => {
    const { site, glance, get } = await setUp();
    expect((await get()).cached).toBe(false);
    const url = site.url('/?utm_source=x&fbclid=y#part');
    expect(await glance.preview(url)).toMatchObject({ cached: true, url, title: 'First' });
    expect(site.hits('/')).toBe(1);
    for (const other of ['/?page=2', '/#/route']) expect((await glance.preview(site.url(other))).cached).toBe(false);
  });

  test('what changes the answer is in the key', async () => {
    const { get } = await setUp();
    await get();
    for (const options of [
      { lang: 'de' },
      { raw: true },
      { fields: ['title'] },
      { userAgent: 'Other' },
      { render: 'never' },
    ]) {
      expect([(await get(options)).cached, (await get(options)).cached]).toEqual([false, true]);
    }
    expect((await get({ timeout: 5000 })).cached).toBe(true);
  });

  test('two pages with one canonical stay apart', async () => {
    const { site, glance, get } = await setUp(pageWith('First', '<link rel="canonical" href="/">'));
    site.routes['/other'] = pageWith('Second', '<link rel="canonical" href="/">');
    expect([(await glance.preview(site.url('/other'))).title, (await get()).title]).toEqual(['Second', 'First']);
  });

  test("what a caller's headers fetched is never shared", async () => {
    const { get } = await setUp((request, response) => response.end(pageWith(request.headers.cookie ?? 'Public')));
    const titles = async () =>
      (await Promise.all([get({ headers: { cookie: 'Mine' } }), get()])).map(({ title }) => title);
    expect([await titles(), await titles()]).toEqual([
      ['Mine', 'Public'],
      ['Mine', 'Public'],
    ]);
  });

  test('changing a result does not change the cache', async () => {
    const { get } = await setUp();
    (await get()).warnings.push({ code: 'MINE', message: '' });
    (await get()).sources.title = 'mine';
    expect(await get()).toMatchObject({ warnings: [], sources: { title: 'og:title' } });
  });

  test('300 requests at once make one fetch, which outlives the one that leaves', async () => {
    const { route, open } = gated(pageWith('First'));
    const { site, get } = await setUp(route);
    const leaving = new AbortController();
    const first = failureOf(get({ signal: leaving.signal }));
    const others = Array.from({ length: 300 }, () => get());
    await expect.poll(() => site.hits('/')).toBe(1);
    leaving.abort();
    open();
    expect((await first).name).toBe('AbortError');
    expect(new Set((await Promise.all(others)).map(({ title }) => title))).toEqual(new Set(['First']));
    expect(site.hits('/')).toBe(1);
  });

  test('refresh replaces the stored preview', async () => {
    const { site, get } = await setUp();
    await get();
    site.routes['/'] = pageWith('Second');
    expect(await get({ refresh: true })).toMatchObject({ title: 'Second', cached: false });
    expect(await get()).toMatchObject({ title: 'Second', cached: true });
  });

  test('a stale preview is served at once and renewed behind the answer', async () => {
    const { site, get } = await setUp();
    await get();
    const { route, open } = gated(pageWith('Second'));
    site.routes['/'] = route;
    pass(61 * MINUTE);
    expect([(await get()).title, (await get()).title]).toEqual(['First', 'First']);
    open();
    await expect.poll(async () => (await get()).title).toBe('Second');
    expect(site.hits('/')).toBe(2);
  });

  test('a busy preview is renewed shortly before it expires', async () => {
    const { site, get } = await setUp();
    await get();
    await get();
    site.routes['/'] = pageWith('Second');
    pass(55 * MINUTE);
    await expect.poll(async () => (await get()).title).toBe('Second');
  });

  test('past the stale window the caller waits for a new one', async () => {
    const { site, get } = await setUp(undefined, { ttl: '1m', stale: '1m' });
    await get();
    site.routes['/'] = pageWith('Second');
    pass(3 * MINUTE);
    expect(await get()).toMatchObject({ title: 'Second', cached: false });
  });

  test('a renewal is conditional, and a 304 makes the preview fresh again', async () => {
    const { site, get } = await setUp(send(pageWith('First'), 'text/html', { etag: '"v1"' }), { stale: 0 });
    await get();
    site.routes['/'] = (_request, response) => response.writeHead(304).end();
    pass(61 * MINUTE);
    expect([(await get()).title, (await get()).cached]).toEqual(['First', true]);
    expect(site.requests.map(({ headers }) => headers['if-none-match'])).toEqual([undefined, '"v1"']);
  });

  test('the last good preview outlives a failing origin', async () => {
    const { site, get } = await setUp();
    await get();
    site.routes['/'] = send('', 'text/html', {}, 500);
    expect(await get({ refresh: true })).toMatchObject({ title: 'First', cached: true, warnings: [{ code: 'STALE' }] });
    pass(61 * MINUTE);
    expect((await get()).title).toBe('First');
  });

  test('a failure is remembered, but refresh asks again', async () => {
    const { site, get } = await setUp(send('', 'text/html', {}, 404));
    await failureOf(get());
    site.routes['/'] = pageWith('Back');
    expect((await failureOf(get())).status).toBe(404);
    expect(site.hits('/')).toBe(1);
    expect([(await get({ refresh: true })).title, (await get()).title]).toEqual(['Back', 'Back']);
  });
});

test('memory holds a bounded number of previews', async () => {
  const site = await testSite({ '*': pageWith('Page') });
  const glance = testPreviewer(site, { memoryCache: '4KB', verify: false });
  for (let index = 0; index < 10; index++) await glance.preview(site.url(`/${index}`));
  expect([(await glance.preview(site.url('/9'))).cached, (await glance.preview(site.url('/0'))).cached]).toEqual([
    true,
    false,
  ]);
});

test('a host that is no longer allowed is not served from the data folder', async () => {
  const [site, dataDir] = [await testSite({ '/': pageWith('Inner') }), await testFolder()];
  const byName = `http://localhost:${site.port}/`;
  for (const url of [site.url(), byName]) await testPreviewer(site, { dataDir }).preview(url);
  expect((await testPreviewer(site, { dataDir }).preview(site.url())).cached).toBe(true);
  for (const url of [site.url(), byName])
    expect((await failureOf(testPreviewer([], { dataDir }).preview(url))).code).toBe('ADDRESS_BLOCKED');
});
