/** A rectangle of the document, in CSS pixels. */
export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

export function firstInvalidSelector(selectors: string[]): string | null {
  for (const selector of selectors) {
    try {
      // A rule is stricter than `querySelector`, which closes an open bracket by itself.
      new CSSStyleSheet().insertRule(`${selector} {}`);
      document.querySelector(selector);
    } catch {
      return selector;
    }
  }
  return null;
}

/** The place of the first visible element that matches. */
export function findElement(selector: string): Area | null {
  for (const element of document.querySelectorAll(selector)) {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const x = Math.max(0, Math.round(left + scrollX));
    const y = Math.max(0, Math.round(top + scrollY));
    const area = { x, y, width: Math.round(right + scrollX) - x, height: Math.round(bottom + scrollY) - y };
    if (area.width > 0 && area.height > 0 && getComputedStyle(element).visibility === 'visible') return area;
  }
  return null;
}

/** Brings each screenful between two heights into view, so that what is lazy there loads, and returns to the top. */
export async function scrollThrough(from: number, to: number, maxMs: number): Promise<void> {
  /** An endless feed is followed this many screens past its first end. */
  const GROWTH_SCREENS = 3;
  const endsAt = performance.now() + maxMs;
  const height = (): number => document.scrollingElement?.scrollHeight ?? 0;
  const end = Math.min(to, height() + GROWTH_SCREENS * innerHeight);
  const frame = (): Promise<unknown> =>
    new Promise((resolve) => {
      requestAnimationFrame(() => setTimeout(resolve));
      setTimeout(resolve, 200);
    });
  for (const lazy of document.querySelectorAll('img[loading=lazy i], iframe[loading=lazy i]')) {
    if (lazy.getBoundingClientRect().top + scrollY < end) lazy.setAttribute('loading', 'eager');
  }
  for (let top = from; top < Math.min(end, height()) && performance.now() < endsAt; top += innerHeight) {
    scrollTo({ top, behavior: 'instant' });
    await frame();
    await frame();
  }
  // Some loaders act only once scrolling has paused, which it never did.
  for (const image of document.querySelectorAll<HTMLImageElement>('img[data-src]')) {
    const isPlaceholder = !image.srcset && /^(data:|$)/.test(image.src);
    if (isPlaceholder && image.getBoundingClientRect().top + scrollY < end) image.src = image.dataset.src ?? '';
  }
  scrollTo({ top: 0, behavior: 'instant' });
}
