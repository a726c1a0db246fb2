import type { PageNames } from '../blocker.js';

/** An adopted sheet, because a Content Security Policy can forbid a style element. */
export function addStyles(css: string): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  document.adoptedStyleSheets.push(sheet);
}

export function listNames(): PageNames {
  const distinct = (selector: string, read: (element: Element) => string | string[]): string[] =>
    [...new Set([...document.querySelectorAll(selector)].flatMap(read))]
      .filter((name) => name.length < 500)
      .slice(0, 10_000);
  return {
    ids: distinct('[id]', (element) => element.getAttribute('id') ?? ''),
    classes: distinct('[class]', (element) => [...element.classList]),
    hrefs: distinct('a[href]', (element) => element.getAttribute('href') ?? ''),
  };
}

/** Brings entrance animations to their end and hides what matches. Returns how many elements that hid. */
export function stillPage(hide: string[]): number {
  for (const animation of document.getAnimations()) {
    const { endTime } = animation.effect?.getComputedTiming() ?? {};
    const isRunning = animation.playState === 'running' && animation.playbackRate !== 0;
    if (isRunning && typeof endTime === 'number' && Number.isFinite(endTime)) animation.finish();
  }
  const matches = hide.flatMap((selector) => [...document.querySelectorAll<HTMLElement>(selector)]);
  const shown = matches.filter((element) => element.checkVisibility());
  for (const element of matches) element.style?.setProperty('display', 'none', 'important');
  return shown.length;
}
