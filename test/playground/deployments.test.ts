import { expect, test } from 'vitest';
import { accessibilityFaults } from '../card/chromium.js';
import { runProgram } from '../support/cli.js';
import { testServer, testSite } from '../support/harness.js';
import {
  cardPictureWidth,
  enter,
  HOSTILE_TITLE,
  linkedSite,
  panel,
  serverBehindPrefix,
  shareVisitor,
} from './visitor.js';

const KEY = 'playground-test-key';
const NO_BROWSER = { browser: '/no/such/chromium' };
const visit = shareVisitor();

test('it asks for a key, keeps it out of addresses and snippets, and its curl command works', async () => {
  const site = await linkedSite();
  const url = site.url("/article?q=it's $(x)&b=1");
  const server = await testServer(site, { ...NO_BROWSER, apiKey: KEY });
  const page = await visit(server.url, { url }, { permissions: ['clipboard-read', 'clipboard-write'] });
  const addresses: string[] = [];
  page.on('request', (request) => addresses.push(request.url()));
  await enter(page, 'API key', 'wrong');
  await page.getByText('That key was not accepted').waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await enter(page, 'API key', KEY);
  expect(await cardPictureWidth(page)).toBe(1200);
  await page.reload();
  await page.getByRole('button', { name: 'Copy curl' }).click();
  await page.getByText('Copied').waitFor();
  expect([...addresses, await page.content()].join()).not.toContain(KEY);

  const command = await page.evaluate<string>('navigator.clipboard.readText()');
  const { lines } = await runProgram('sh', ['-c', command], { env: { LINKGLANCE_API_KEY: KEY, no_proxy: '*' } });
  expect(lines()).toMatchObject([{ url: new URL(url).href, title: HOSTILE_TITLE }]);
});

test.each([undefined, 'https://glance.example/elsewhere'])(
  'it works under a path prefix, with --public-url %s',
  async (publicUrl) => {
    const site = await linkedSite();
    const base = await serverBehindPrefix(site, publicUrl);
    const page = await visit(`${base}/`);
    expect(await cardPictureWidth(page)).toBe(1200);
    await enter(page, 'URL', site.url('/tides.pdf'));
    await page.getByText('Preview of').waitFor();
    expect(await cardPictureWidth(page)).toBe(1200);
    expect(page.url()).toContain(`${base}/?url=`);
    expect(await panel(page, 'Use it').innerText()).toContain(`${base}/element.js`);
  },
);

test('a refused address is explained, with the way to allow it', async () => {
  const forbidden = await testSite();
  const page = await visit((await testServer([])).url, { url: forbidden.url() });
  await page.getByRole('alert').getByText(`--allow ${forbidden.host}`).waitFor();
  await page.getByRole('link', { name: 'Back to the sample page' }).click();
  expect(await cardPictureWidth(page)).toBe(1200);
  expect(forbidden.requests).toEqual([]);
});

test("a card's picture costs nothing of the rate limit, and the limit is explained", async () => {
  const site = await linkedSite();
  const page = await visit((await testServer(site, { rateLimit: '1/1h' })).url, { url: site.url('/article') });
  expect(await cardPictureWidth(page)).toBe(1200);
  await page.reload();
  await page.getByRole('alert').getByText('Too many requests').waitFor();
});

test('with no browser there is still a card, and a server that has gone is explained', async () => {
  const site = await linkedSite();
  const server = await testServer(site, NO_BROWSER);
  const page = await visit(server.url, { url: site.url('/article') });
  await panel(page, 'Screenshot').getByText('The server has no working browser').waitFor();
  expect(await cardPictureWidth(page)).toBe(1200);
  expect(await accessibilityFaults(page)).toEqual([]);
  await server.close();
  await page.getByRole('button', { name: 'Fetch again' }).click();
  await page.getByRole('alert').getByText('The Linkglance server did not answer').waitFor();
});
