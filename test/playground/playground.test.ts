import type { Page } from 'playwright-core';
import { beforeEach, expect, test } from 'vitest';
import { accessibilityFaults, loadedWidth } from '../card/chromium.js';
import { testServer } from '../support/harness.js';
import { picture } from '../support/pictures.js';
import { type Site, send } from '../support/site.js';
import { article, cardPictureWidth, enter, HOSTILE_TITLE, linkedSite, panel, shareVisitor } from './visitor.js';

const visit = shareVisitor();
let site: Site;
let server: string;

beforeEach(async () => {
  site = await linkedSite();
  server = (await testServer(site)).url;
});

async function paste(page: Page, html: string) {
  await page.getByRole('button', { name: 'Paste HTML' }).click();
  await page.getByLabel("The page's HTML").evaluate((box: HTMLTextAreaElement, value) => {
    box.value = value;
  }, html);
  await page.getByRole('button', { name: 'Read this HTML' }).click();
  await page.getByText('Read from the pasted HTML.').waitFor();
}

test('the page has a strict CSP', async () => {
  const policy = (await fetch(server)).headers.get('content-security-policy');
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toMatch(/unsafe|\*|https?:/);
});

test('it opens on the sample, which needs no other host', async () => {
  const page = await visit(server);
  expect(await cardPictureWidth(page)).toBe(1200);
  expect(await panel(page, 'Fields').innerText()).toMatch(/author\s+Navigation Desk\s+jsonld:/);
  expect(await panel(page, 'Advice').innerText()).toContain('The title will be cut');
  expect(await panel(page, 'Request').count()).toBe(0);
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('a typed URL is explained in full, on a phone in the dark', async () => {
  const page = await visit(server, {}, { viewport: { width: 360, height: 740 }, colorScheme: 'dark' });
  await enter(page, 'URL', site.url('/short'));
  await page.getByAltText('Screenshot of 127.0.0.1').waitFor();
  expect(await cardPictureWidth(page)).toBe(1200);
  for (const name of ['Card', 'In a chat app', 'In a social feed', 'Fields', 'Raw tags', 'History']) {
    await panel(page, name).getByText(HOSTILE_TITLE).first().waitFor();
  }
  expect(await panel(page, 'Request').getByRole('listitem').allInnerTexts()).toEqual([
    site.url('/short'),
    site.url('/article'),
  ]);
  expect(await panel(page, 'Request').innerText()).toMatch(/Total\s+\d+ ms/);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('the address holds the state, through a reload and the back button', async () => {
  const page = await visit(server, { url: site.url('/article'), theme: 'no-such-theme' });
  await page.getByLabel('Size').selectOption('compact');
  await page.getByLabel('Theme').selectOption('dark');
  expect(Object.fromEntries(new URL(page.url()).searchParams)).toEqual({
    url: site.url('/article'),
    theme: 'dark',
    preset: 'compact',
  });
  await page.reload();
  await panel(page, 'Screenshot').getByText('320×240 ·').waitFor();
  expect(await page.locator('.lgc-dark').count()).toBe(2);

  await enter(page, 'URL', site.url('/gone'));
  await page.getByRole('alert').getByText('The site answered with an error').waitFor();
  expect(await page.getByRole('alert').innerText()).toContain('404');
  expect(await page.locator('#report').isHidden()).toBe(true);
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.goBack();
  await page.getByText(`Preview of ${site.url('/article')}`).waitFor();
  expect(await page.getByLabel('URL', { exact: true }).inputValue()).toBe(site.url('/article'));
});

test('fetching again renews the picture and adds to the history', async () => {
  site.routes['/changing'] = article('Before');
  const page = await visit(server, { url: site.url('/changing'), lang: 'de' });
  await panel(page, 'History').getByText('Before').waitFor();
  expect(await cardPictureWidth(page)).toBe(1200);
  site.routes['/changing'] = article('After');
  site.routes['/cover.png'] = send(await picture(900, 450), 'image/png');
  await page.getByRole('button', { name: 'Fetch again' }).click();
  await panel(page, 'History').getByText('title After').waitFor();
  expect(await panel(page, 'History').getByRole('listitem').count()).toBe(2);
  expect(await cardPictureWidth(page)).toBe(900);
  await page.reload();
  expect(await cardPictureWidth(page)).toBe(900);
});

test('a dead picture is named, and a screenshot stands in for it on the card alone', async () => {
  site.routes['/dead'] = article('Dead picture', '/gone.png');
  const page = await visit(server, { url: site.url('/dead') });
  expect(await page.locator('.advice .problem').innerText()).toContain('does not load');
  expect(await cardPictureWidth(page)).toBe(1280);
  expect(await page.locator('.sketch-picture').count()).toBe(0);
});

test('tags that only scripts add are named, and other apps are sketched without them', async () => {
  site.routes['/scripted'] =
    `<title>Plain</title><p>Text</p><script>document.head.insertAdjacentHTML('beforeend', '<meta property="og:title" content="Scripted">')</script>`;
  const page = await visit(server, { url: site.url('/scripted'), render: 'never' });
  await page.getByText('No Open Graph tags in the HTML').waitFor();
  await page.getByLabel('Run scripts').selectOption('always');
  expect(await page.locator('.problem', { hasText: 'only by scripts' }).innerText()).toContain('Scripts set title');
  expect(await page.locator('.lgc-title').first().innerText()).toBe('Scripted');
  expect(await page.locator('.chat-title').innerText()).toBe('Plain');
});

test('a PDF shows its first page, and has no screenshot', async () => {
  const page = await visit(server, { url: site.url('/tides.pdf') });
  expect(await cardPictureWidth(page)).toBe(1200);
  expect(await panel(page, 'Screenshot').count()).toBe(0);
});

test('pasted HTML is read without running it, stays out of the address and survives a reload', async () => {
  const page = await visit(server);
  await paste(page, `${article('Café 灯台', site.url('/cover.png'))}<script>throw 1</script>`);
  expect(page.url()).toBe(`${server}/`);
  await page.reload();
  await panel(page, 'Advice').getByText('1200×630').waitFor();
  expect(await page.locator('.lgc-title').allInnerTexts()).toEqual(['Café 灯台', 'Café 灯台']);
  expect(await loadedWidth(page.locator('#feed img'))).toBe(1200);
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('long pasted HTML is read but not kept, and its dead picture is named', async () => {
  const page = await visit(server);
  await paste(page, `${article('Long', site.url('/gone.png'))}<!--${'a long comment, '.repeat(32_000)}-->`);
  await page.getByText('A declared picture does not load').waitFor();
  expect(await page.evaluate('history.state')).toBe('');
});
