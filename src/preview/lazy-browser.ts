import type { BrowserService } from '../browser/types.js';

/** Stands for a browser service whose code is loaded only when a page is first opened. */
export function lazyBrowser(open: () => Promise<BrowserService>): BrowserService {
  let opening: Promise<BrowserService> | undefined;
  let opened: BrowserService | undefined;
  const service = (): Promise<BrowserService> => {
    opening ??= open().then(
      (browser) => (opened = browser),
      (error) => {
        opening = undefined;
        throw error;
      },
    );
    return opening;
  };
  const ifOpened = (): Promise<BrowserService | undefined> | undefined => opening?.catch(() => undefined);
  return {
    render: async (url, visit) => (await service()).render(url, visit),
    capture: async (url, options, visit) => (await service()).capture(url, options, visit),
    stats: () => opened?.stats() ?? { active: 0, waiting: 0, launches: 0, crashes: 0 },
    rest: async () => (await ifOpened())?.rest(),
    close: async () => (await ifOpened())?.close(),
  };
}
