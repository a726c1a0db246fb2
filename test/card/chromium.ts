import axe from 'axe-core';
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished, vi } from 'vitest';
import { browserExecutable } from '../../src/browser/locate.js';

/** One Chromium for the test file. Returns a function that opens a page for the running test. */
export function shareChromium() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: await browserExecutable(),
      args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
  });
  afterAll(() => browser?.close());

  return async (options: BrowserContextOptions = {}) => {
    const page = await browser.newPage(options);
    page.setDefaultTimeout(40_000);
    onTestFinished(() => page.close());
    return page;
  };
}

/** Each accessibility rule that the page breaks, with the elements that break it. */
export async function accessibilityFaults(page: Page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run()');
  return violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html).join(' ')}`);
}

/** A picture's own width, once it has loaded. */
export const loadedWidth = (image: Locator) =>
  vi.waitUntil(
    () => image.evaluate((element: HTMLImageElement) => Object.assign(element, { loading: 'eager' }).naturalWidth),
    40_000,
  );

export const documentWith = (body: string, head = '') =>
  `<!doctype html><html lang="en"><meta charset="utf-8"><title>Cards</title>${head}<main><h1>Cards</h1>${body}</main>`;
