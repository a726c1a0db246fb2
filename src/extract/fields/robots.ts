import type { Page } from '../page.js';

const MAX_DIRECTIVES = 32;

/** The directives meant for every robot or for this one. */
export function findRobots(page: Page): string[] {
  const directives = [...page.meta('robots'), ...page.meta('linkglance')].flatMap((content) =>
    content
      .slice(0, 500)
      .toLowerCase()
      .replace(/\s*:\s*/g, ':')
      .split(/[\s,;]+/),
  );
  return [...new Set(directives)].filter((word) => /^[a-z][\w:+-]{0,60}$/.test(word)).slice(0, MAX_DIRECTIVES);
}
