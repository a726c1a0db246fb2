import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createServer } from '../../src/server/index.js';
import { failureOf, pageWith, rawRequest, testFolder, testServer, testSite } from '../support/harness.js';

async function setUp(options = {}) {
  const site = await testSite({ '/': pageWith('Hello') });
  const api = await testServer(site, options);
  const get = (headers = {}, method = 'GET') => api.call('/v1/preview', { url: site.url() }, { headers, method });
  const status = async (headers = {}, method = 'GET') => (await get(headers, method)).status;
  return { site, api, get, status };
}

describe('keys', () => {
  test('go in either header, also for an answer that is cached', async () => {
    const { get, status } = await setUp({ apiKey: ['one', 'two'] });
    for (const headers of [{ authorization: 'Bearer one' }, { authorization: 'bearer two' }, { 'x-api-key': 'one' }])
      expect(await status(headers)).toBe(200);
    for (const headers of [{}, { 'x-api-key': 'on' }, { 'x-api-key': 'one,two' }, { authorization: 'one' }])
      expect(await status(headers)).toBe(401);
    expect((await get({ 'x-api-key': 'one' })).headers.get('cache-control')).toMatch(/^private/);
  });

  test('guard every route but the pages and the probes', async () => {
    const { api } = await setUp({ apiKey: 'one' });
    const { paths } = await api.json('/openapi.json');
    for (const [path, methods] of Object.entries(paths)) {
      for (const method of Object.keys(methods)) {
        const { status } = await api.call(path, {}, { method });
        expect([path, status]).toEqual([path, /^\/(healthz|readyz)$/.test(path) ? 200 : 401]);
      }
    }
    for (const path of ['/', '/docs', '/element.js']) expect((await api.call(path)).status).toBe(200);
  });

  test("beside anonymous, still guard what shows or changes others' links", async () => {
    const { api, status } = await setUp({ apiKey: 'one', anonymous: true });
    expect([await status(), await status({ 'x-api-key': 'wrong' }), await status({}, 'DELETE')]).toEqual([
      200, 401, 401,
    ]);
    expect([(await api.call('/v1/previews')).status, (await api.call('/metrics')).status]).toEqual([401, 401]);
  });
});

test.each([
  [{ host: '0.0.0.0' }, /--api-key.*--anonymous/],
  [{ host: '::' }, /--api-key/],
  [{ rateLimit: 'fast' }, /rateLimit/],
  [{ cors: 'http://' }, /--cors/],
  [{ apiKey: 'top secret' }, /^apiKey must be (?!.*top secret)/],
  [{ delegateBrowser: true }, /redis/],
])('%j is refused before anything is written', async (options, message) => {
  const dataDir = join(await testFolder(), 'data');
  expect(await failureOf(createServer({ dataDir, ...options }))).toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringMatching(message),
  });
  expect(existsSync(dataDir)).toBe(false);
});

test('a wrong trustProxy and a port in use are named', async () => {
  const site = await testSite();
  expect((await failureOf(testServer([], { trustProxy: 'nginx' }))).message).toContain('--trust-proxy');
  expect((await failureOf(testServer([], { port: site.port }))).message).toMatch(/in use.*--port/);
});

describe('without a key', () => {
  test('a foreign Host is refused', async () => {
    const { api } = await setUp({ publicUrl: 'https://glance.test' });
    const statusAs = async (host) => (await rawRequest(`${api.url}/v1/previews`, { headers: { host } })).status;
    for (const host of ['localhost:3000', '[::1]:80', '127.0.0.1', 'glance.test'])
      expect(await statusAs(host)).toBe(200);
    for (const host of ['evil.test', '127.0.0.1.evil.test', 'localhost.evil.test:3000', 'evil.test@localhost'])
      expect(await statusAs(host)).toBe(403);
  });

  test("another site's page cannot write, unless cors names it", async () => {
    const { api, status } = await setUp({ cors: 'https://Blog.test/' });
    for (const headers of [
      { origin: 'https://evil.test' },
      { origin: 'null' },
      { 'sec-fetch-site': 'cross-site' },
      { origin: 'http://127.0.0.1:1' },
    ]) {
      expect(await status(headers, 'DELETE')).toBe(403);
    }
    for (const headers of [{}, { origin: api.url }, { origin: 'https://blog.test', 'sec-fetch-site': 'cross-site' }])
      expect(await status(headers, 'DELETE')).toBe(204);
  });
});

test('CORS is off by default, and otherwise covers preflights and errors', async () => {
  const allowed = (response) => response.headers.get('access-control-allow-origin');
  const origin = 'https://blog.test';
  expect(allowed(await (await setUp()).get({ origin }))).toBeNull();
  const { get } = await setUp({ cors: origin, apiKey: 'one' });
  const preflight = await get(
    { origin, 'access-control-request-method': 'GET', 'access-control-request-headers': 'x-api-key' },
    'OPTIONS',
  );
  expect([
    preflight.status,
    allowed(preflight),
    allowed(await get({ origin })),
    allowed(await get({ origin: 'https://evil.test' })),
  ]).toEqual([204, origin, origin, null]);
});

describe('rate limits', () => {
  test('count each key alone, and wrong keys by address', async () => {
    const { api, get, status } = await setUp({ apiKey: ['one', 'two'], rateLimit: '2/1m' });
    const first = await get({ 'x-api-key': 'one' });
    expect(first.headers.get('ratelimit')).toMatch(/^"default";r=1;t=\d+$/);
    const statuses = [];
    for (const key of ['one', 'one', 'two', 'a', 'b', 'c']) statuses.push(await status({ 'x-api-key': key }));
    expect(statuses).toEqual([200, 429, 200, 401, 401, 429]);
    const limited = await get({ 'x-api-key': 'one' });
    expect(Number(limited.headers.get('retry-after'))).toBeGreaterThan(0);
    expect((await limited.json()).error.code).toBe('RATE_LIMITED');
    expect((await api.call('/healthz')).status).toBe(200);
  });

  test.each([
    [undefined, [200, 429, 429, 429, 429]],
    ['true', [200, 200, 429, 200, 429]],
    ['127.0.0.0/8', [200, 200, 429, 200, 429]],
  ])('with trustProxy %s believe only as much of X-Forwarded-For', async (trustProxy, expected) => {
    const { status } = await setUp({ rateLimit: '1/1m', trustProxy });
    const statuses = [];
    for (const chain of ['192.0.2.1', '192.0.2.2', '192.0.2.9, 192.0.2.1', '2001:db8::1', '2001:db8::2'])
      statuses.push(await status({ 'x-forwarded-for': chain }));
    expect(statuses).toEqual(expected);
  });
});
