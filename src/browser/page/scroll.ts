import { loadLazyParts, scrollToHeight } from '../in-page/layout.js';
import type { PageDocument } from './document.js';

const LONGEST_MS = 4000;
/** An endless feed is followed this many screens past its first end. */
const GROWTH_SCREENS = 3;

/** Brings each screenful between two heights into view, so that what is lazy there loads, and returns to the top. */
export async function scrollThrough(document: PageDocument, from: number, to: number, until: number): Promise<void> {
  // Half of the time that is left is kept for the pictures to arrive in.
  const endsAt = Math.min(performance.now() + LONGEST_MS, (performance.now() + until) / 2);
  const { screen, page } = await document.run(scrollToHeight, from);
  const end = Math.min(to, page + GROWTH_SCREENS * screen);
  for (let top = from; top < end && performance.now() < endsAt; top += screen) {
    if (top >= (await document.run(scrollToHeight, top)).page) break;
    // One frame for the scroll, and one for what the page does about it.
    if (await document.draws()) await document.draws();
  }
  await document.run(loadLazyParts, end);
  await document.run(scrollToHeight, 0);
}
