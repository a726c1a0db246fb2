import { expect, test } from 'vitest';
import { failureOf, gated, pageWith, testPreviewer, testSite } from '../support/harness.js';
import { send } from '../support/site.js';

const PAGE = pageWith('Page');
const QUICK = { hostDelay: 0, verify: false };

async function all(results) {
  const list = [];
  for await (const result of results) list.push(result);
  return list;
}

/** Records when each page was asked for. */
function timed(times: number[]) {
  return (_request, response) => {
    times.push(performance.now());
    response.end(PAGE);
  };
}

test('results come one per input, in order, failures included', async () => {
  const site = await testSite({
    '/slow': (_request, response) => setTimeout(() => response.end(pageWith('Slow')), 100),
    '/a': PAGE,
  });
  const urls = [site.url('/slow'), 'not a url', site.url('/a'), site.url('/missing'), site.url('/a'), null];
  const results = await all(testPreviewer(site, QUICK).previewMany(urls));
  expect(results.map(({ url }) => url)).toEqual([...urls.slice(0, -1), '']);
  expect(results.map(({ preview, error }) => preview?.title ?? error.code)).toEqual([
    'Slow',
    'INVALID_URL',
    'Page',
    'UPSTREAM_STATUS',
    'Page',
    'INVALID_URL',
  ]);
});

test('one slow host does not hold up another', async () => {
  const { route, open } = gated(PAGE);
  const [slow, fast] = [await testSite({ '*': route, '/robots.txt': '' }), await testSite({ '*': PAGE })];
  const urls = [slow, fast].flatMap((site) => Array.from({ length: 60 }, (_, index) => site.url(`/${index}`)));
  const results = all(testPreviewer([slow, fast], { ...QUICK, batchConcurrency: 2 }).previewMany(urls));
  await expect.poll(() => fast.hits('/59'), { timeout: 20_000 }).toBe(1);
  open();
  expect((await results).filter(({ preview }) => preview)).toHaveLength(120);
});

test('only passing faults are retried', async () => {
  const site = await testSite({ '/gone': send('', 'text/html', {}, 404) });
  site.routes['/flaky'] = (request, response) =>
    send(PAGE, 'text/html', {}, site.hits('/flaky') === 1 ? 503 : 200)(request, response);
  const [flaky, gone] = await all(testPreviewer(site, QUICK).previewMany([site.url('/flaky'), site.url('/gone')]));
  expect([flaky.preview.title, gone.error.status, site.hits('/flaky'), site.hits('/gone')]).toEqual([
    'Page',
    404,
    2,
    1,
  ]);
});

test('a host that asks for a long pause fails its URLs without being asked again', async () => {
  const site = await testSite({ '*': send('', 'text/html', { 'retry-after': '3000' }, 429), '/robots.txt': '' });
  const results = await all(testPreviewer(site, { hostDelay: '1s' }).previewMany([site.url('/a'), site.url('/b')]));
  expect(results.map(({ error }) => error.status)).toEqual([429, 429]);
  expect(site.hits('/b')).toBe(0);
});

test('robots.txt binds a batch, and a live preview only when the operator says so', async () => {
  const rules = 'User-agent: *\nDisallow: /\n\nUser-agent: LinkGlance\nDisallow: /private\nAllow: /private/open$\n';
  const site = await testSite({ '/robots.txt': send(rules, 'text/plain'), '*': PAGE });
  const glance = testPreviewer(site, QUICK);
  expect((await glance.preview(site.url('/private'))).title).toBe('Page');
  expect(site.hits('/robots.txt')).toBe(0);
  const results = await all(glance.previewMany(['/a', '/private', '/private/open'].map(site.url)));
  expect(results.map(({ error }) => error?.code)).toEqual([undefined, 'ROBOTS_DISALLOWED', undefined]);
  expect(site.hits('/robots.txt')).toBe(1);

  expect((await failureOf(testPreviewer(site, { robots: 'always' }).preview(site.url('/private')))).code).toBe(
    'ROBOTS_DISALLOWED',
  );
  expect(
    (await all(testPreviewer(site, { robots: 'never' }).previewMany([site.url('/private')])))[0].preview.title,
  ).toBe('Page');
});

test.each([
  ['hostDelay', { hostDelay: 300 }, ''],
  ['Crawl-delay', { hostDelay: 0 }, 'User-agent: *\nCrawl-delay: 0.3'],
])('%s spaces the requests to a host', async (_name, settings, rules) => {
  const times: number[] = [];
  const site = await testSite({ '/robots.txt': send(rules, 'text/plain'), '*': timed(times) });
  const startedAt = performance.now();
  await all(testPreviewer(site, { verify: false, ...settings }).previewMany(['/a', '/b', '/c'].map(site.url)));
  expect(times.map((time, index) => time - startedAt >= index * 295)).toEqual([true, true, true]);
});

test('an endless input is read only a bounded way ahead, and leaving the loop stops the work', async () => {
  const site = await testSite({ '*': PAGE });
  let read = 0;
  function* endless() {
    for (;;) yield site.url(`/${read++}`);
  }
  const glance = testPreviewer(site, { hostDelay: '1h', verify: false });
  for await (const { preview } of glance.previewMany(endless())) {
    expect(preview.title).toBe('Page');
    break;
  }
  await glance.close();
  expect(read).toBeLessThan(5000);
  expect(site.requests.map(({ url }) => url)).toEqual(['/robots.txt', '/0']);
});

test('a signal or close() ends a batch', async () => {
  const site = await testSite({ '*': () => {} });
  const glance = testPreviewer(site, QUICK);
  const controller = new AbortController();
  const aborted = failureOf(all(glance.previewMany([site.url()], { signal: controller.signal })));
  const closed = failureOf(all(glance.previewMany([site.url()])));
  await expect.poll(() => site.requests.length).toBe(1);
  controller.abort('stop');
  expect(await aborted).toBe('stop');
  await glance.close();
  expect((await closed).code).toBe('CANCELLED');
});

test('a single URL is not a list', async () => {
  expect((await failureOf(all(testPreviewer([]).previewMany('http://a.test/')))).code).toBe('INVALID_OPTION');
});
