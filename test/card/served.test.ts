import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { ogImage, pageWith, testServer, testSite } from '../support/harness.js';
import { picture } from '../support/pictures.js';
import { send } from '../support/site.js';
import { accessibilityFaults, documentWith, loadedWidth, shareChromium } from './chromium.js';

const openPage = shareChromium();

const linkedSite = async () =>
  testSite({
    '/a': pageWith('Tide tables', ogImage('/cover.png')),
    '/cover.png': send(await picture(1200, 630), 'image/png'),
  });

test('/element.js is under 6 KB gzipped, and needs no key', async () => {
  const { call } = await testServer([], { apiKey: 'key' });
  const response = await call('/element.js');
  expect(response.status).toBe(200);
  expect(gzipSync(await response.arrayBuffer()).length).toBeLessThan(6000);
});

test.each(['defer', 'type="module"'])(
  'as <script %s> on another origin with a strict CSP, it asks only the server that it came from',
  async (kind) => {
    const [linked, blog] = [await linkedSite(), await testSite()];
    const { url } = await testServer(linked, { cors: blog.url('') });
    const html = documentWith(
      `<script ${kind} src="${url}/element.js"></script><link-preview url="${linked.url('/a')}"></link-preview>`,
    );
    const policy = `default-src ${url}; require-trusted-types-for 'script'`;
    blog.routes['/'] = send(html, 'text/html', { 'content-security-policy': policy });
    const page = await openPage();
    await page.goto(blog.url());
    const card = page.getByRole('link', { name: 'Tide tables' });
    expect(await card.evaluate((link) => getComputedStyle(link).display)).toBe('flex');
    expect(await loadedWidth(card.getByRole('img'))).toBe(1200);
    expect(await accessibilityFaults(page)).toEqual([]);
  },
);

test('the element takes up a property that was set before it loaded', async () => {
  const { url } = await testServer([]);
  const blog = await testSite({
    '/': documentWith(
      `<link-preview id="card"></link-preview><script>card.preview = { title: 'Early' }</script><script src="${url}/element.js"></script>`,
    ),
  });
  const page = await openPage();
  await page.goto(blog.url());
  expect(await page.locator('.lgc-title').innerText()).toBe('Early');
});

test.each(['html', 'email'])('the picture in a served %s card loads with no key', async (format) => {
  const linked = await linkedSite();
  const { call } = await testServer(linked, { apiKey: 'key' });
  const card = await call('/v1/card', { url: linked.url('/a'), format }, { headers: { 'x-api-key': 'key' } });
  const blog = await testSite({ '/': documentWith(await card.text()) });
  const page = await openPage();
  await page.goto(blog.url());
  expect(await page.getByRole('img').getAttribute('src')).toContain('/v1/image?');
  expect(await loadedWidth(page.getByRole('img'))).toBe(1200);
});

test.each(['html', 'email', 'markdown'])('linkglance card --format %s sends a terminal no commands', async (format) => {
  const hostile = '\x1b]0;owned\x07\x1b[2J\x9b31m\u202eTides\r\b';
  const tags = ['description', 'site_name', 'image:alt'].map(
    (name) => `<meta property="og:${name}" content="${hostile}${name}">`,
  );
  const linked = await linkedSite();
  linked.routes['/a'] = pageWith(hostile, `<meta charset="utf-8">${ogImage('/cover.png')}${tags.join('')}`);
  const { code, stdout, stderr } = await runCli([
    'card',
    linked.url(`/a#${hostile}`),
    '--format',
    format,
    '--allow',
    linked.host,
  ]);
  expect(code, stderr).toBe(0);
  expect(stdout).toContain('Tides');
  expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
});
