import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { loadedWidth } from '../card/chromium.js';
import { testServer } from '../support/harness.js';
import { linkedSite, serverBehindPrefix, shareVisitor } from './visitor.js';

const visit = shareVisitor();

/** Sends the GET request of Swagger UI's form for this path, and returns where its answer is shown. */
async function tryOut(page: Page, path: string, url: string) {
  const operation = page.locator('.opblock-get', { has: page.locator(`[data-path="${path}"]`) });
  await operation.locator('.opblock-summary-control').click();
  await operation.getByPlaceholder('url', { exact: true }).fill(url);
  await operation.getByRole('button', { name: 'Execute' }).click();
  return operation.locator('.live-responses-table');
}

test('the API docs can be tried under a path prefix, pictures included', async () => {
  const site = await linkedSite();
  const base = await serverBehindPrefix(site);
  const page = await visit(`${base}/docs/`);
  expect(page.url()).toBe(`${base}/docs`);
  const preview = await tryOut(page, '/v1/preview', site.url('/article'));
  expect(await preview.innerText()).toContain('"description": "Tides and lights."');
  const image = await tryOut(page, '/v1/image', site.url('/article'));
  expect(await loadedWidth(image.locator('img'))).toBe(1200);
});

test('the API docs open with no key, and send the one that is entered', async () => {
  const site = await linkedSite();
  const page = await visit(`${(await testServer(site, { apiKey: 'docs-key' })).url}/docs`);
  await page.getByRole('button', { name: 'Authorize', exact: true }).click();
  await page.locator('.modal-ux input').first().fill('docs-key');
  await page.keyboard.press('Enter');
  await page.locator('.close-modal').click();
  const card = await tryOut(page, '/v1/card', site.url('/article'));
  expect(await card.innerText()).toContain('Tides and lights.');
});
