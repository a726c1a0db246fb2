import type { ServerResponse } from 'node:http';
import { build } from 'esbuild';
import type { Page } from 'playwright-core';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { LinkPreview } from '../../src/card/react.js';
import { picture } from '../support/pictures.js';
import { type Site, send, startSite } from '../support/site.js';
import { accessibilityFaults, documentWith, shareChromium } from './chromium.js';
import { article } from './fixtures.js';

// Each surface gets the same `show(props)`, so that one suite holds both to the same behaviour.
const HARNESSES = {
  element: `import './src/card/element.ts';
    const card = document.querySelector('#root').appendChild(document.createElement('link-preview'));
    window.show = (props) => void Object.assign(card, props);`,
  react: `import { createElement } from 'react';
    import { hydrateRoot, createRoot } from 'react-dom/client';
    import { LinkPreview } from './src/card/react.ts';
    const container = document.querySelector('#root');
    let root;
    window.show = (props) => (root ??= createRoot(container)).render(createElement(LinkPreview, props));
    window.hydrate = (props) => new Promise((done) => hydrateRoot(container, createElement('div', { ref: () => done() }, createElement(LinkPreview, props))));`,
};

const openPage = shareChromium();
let site: Site;
/** Requests for a preview, which wait until a test answers them. */
const waiting = new Map<string, ServerResponse>();

beforeAll(async () => {
  site = await startSite({
    '/cover.png': send(await picture(1200, 630), 'image/png'),
    '*': (request, response) => {
      const url = new URL(request.url ?? '', site.url()).searchParams.get('url');
      if (url) waiting.set(url, response);
      else response.writeHead(404).end();
    },
  });
  for (const [name, contents] of Object.entries(HARNESSES)) {
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: '.' },
      bundle: true,
      write: false,
      ignoreAnnotations: true,
    });
    site.routes[`/${name}.js`] = send(outputFiles[0]?.text ?? '', 'text/javascript; charset=utf-8');
    site.routes[`/${name}`] = documentWith(`<div id="root"></div><script src="/${name}.js"></script>`);
  }
});
afterAll(() => site.close());
beforeEach(() => waiting.clear());

const requestFor = (url: string) => vi.waitUntil(() => waiting.get(url), 20_000);

async function answer(url: string, fields: object = {}) {
  (await requestFor(url)).end(JSON.stringify({ ...article(site.url('')), url, ...fields }));
}

const show = (page: Page, props: object) => page.evaluate(`show(${JSON.stringify(props)})`);

describe.each(['element', 'react'])('%s', (surface) => {
  async function mount(props: object) {
    const page = await openPage();
    await page.goto(site.url(`/${surface}`));
    await show(page, props);
    return page;
  }

  test.each(['auto', 'compact'])('the %s skeleton is a link, and the card takes exactly its place', async (layout) => {
    const url = site.url('/a');
    const page = await mount({ url, layout, target: '_blank' });
    const skeleton = await page.locator(`a[aria-busy][href="${url}"]`).boundingBox();
    expect(await accessibilityFaults(page)).toEqual([]);
    await answer(url);
    const card = page.getByRole('link', { name: 'Reading the lights' });
    expect(await card.boundingBox()).toEqual(skeleton);
    expect(await card.getAttribute('target')).toBe('_blank');
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  test('a changed url drops the old card at once, and a late answer never shows', async () => {
    const page = await mount({ url: site.url('/first') });
    await answer(site.url('/first'), { title: 'First' });
    await page.getByText('First').waitFor();
    await show(page, { url: site.url('/slow') });
    const slow = await requestFor(site.url('/slow'));
    expect(await page.getByText('First').count()).toBe(0);
    await show(page, { url: site.url('/last') });
    await answer(site.url('/last'), { title: 'Last' });
    await page.getByText('Last').waitFor();
    await vi.waitUntil(() => slow.destroyed, 20_000);
    expect(await page.getByRole('link').getAttribute('href')).toBe(site.url('/last'));
  });

  test.each([
    [422, '{"error":{"code":"BOT_WALL","message":"No."}}'],
    [200, '<html>Not JSON'],
    [200, 'null'],
  ])('an answer of %i %s leaves a plain link', async (status, body) => {
    const page = await mount({ url: 'notes.example/a' });
    (await requestFor('notes.example/a')).writeHead(status).end(body);
    expect(await page.getByRole('link', { name: 'notes.example/a' }).getAttribute('href')).toBe(
      'https://notes.example/a',
    );
  });

  test('a script address never becomes a link', async () => {
    const page = await mount({ url: 'javascript:alert(1)' });
    (await requestFor('javascript:alert(1)')).writeHead(400).end('{}');
    await page.getByText('javascript:alert(1)').waitFor();
    expect(await page.locator('a[href]').count()).toBe(0);
  });

  test('a given preview is drawn as text with no request, and its broken picture is taken out', async () => {
    const title = '<img src=x onerror=alert(1)>';
    const page = await mount({ url: site.url('/a'), preview: { title, image: site.url('/dead') } });
    await page.getByText(title).waitFor();
    await page.locator('img').waitFor({ state: 'detached' });
    expect(await page.getByRole('link').getAttribute('href')).toBe(site.url('/a'));
    expect(waiting.size).toBe(0);
  });

  test.each([
    ['ORIGIN', '/v1/preview?url=a'],
    ['/glance/', '/glance/v1/preview?url=a'],
    ['/api/unfurl?lang=de', '/api/unfurl?lang=de&url=a'],
  ])('the endpoint %s is asked at %s', async (endpoint, path) => {
    await mount({ url: 'a', endpoint: endpoint.replace('ORIGIN', site.url('')) });
    expect((await requestFor('a')).req.url).toBe(path);
  });
});

test('React renders on the server, with one style sheet, and hydrates without a complaint', async () => {
  const props = { preview: { ...article(site.url('')), favicon: null } };
  const card = createElement(LinkPreview, props);
  expect(renderToString(createElement('div', null, card, card)).match(/<style/g)).toHaveLength(1);
  expect(renderToString(createElement(LinkPreview, { url: site.url('/a') }))).toContain(`href="${site.url('/a')}"`);

  site.routes['/hydrate'] = documentWith(
    `<div id="root">${renderToString(createElement('div', null, card))}</div><script src="/react.js"></script>`,
  );
  const page = await openPage({ locale: 'de-DE', timezoneId: 'Asia/Tokyo' });
  const complaints: string[] = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  await page.goto(site.url('/hydrate'));
  await page.evaluate(`hydrate(${JSON.stringify(props)})`);
  expect(await page.getByRole('link').innerText()).toContain('Mar 14, 2026');
  expect(complaints).toEqual([]);
});

test('the element can be imported where there is no DOM', async () => {
  expect(Object.keys(await import('../../src/card/element.js'))).toEqual([]);
});
