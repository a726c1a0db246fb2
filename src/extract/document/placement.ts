import type { Mark } from '../collect/outline.js';
import { Role } from '../collect/roles.js';
import type { Span } from '../html/bytes.js';
import type { Body } from './body.js';

/** The remoteness within which text belongs to the headline's block of byline, date and standfirst. */
export const NEAR = 900;

/**
 * How unlikely it is that a span speaks of the page's own story: roughly the bytes of text between it and the
 * headline, and infinite for what is in a menu, a comment or a teaser.
 */
export function remoteness(body: Body, span: Span, around: Mark | null): number {
  const { start, end } = body.headline ?? body.opening;
  const isAfter = span.start >= start;
  // Before the headline is mostly the site's masthead, which may show today's date.
  const gap = isAfter ? Math.max(0, span.start - end) : Math.max(0, start - span.end) * 6 + 120;
  const story = body.story;
  const isInStory = story !== null && span.start >= story.start && span.end <= story.end;

  const roles = body.surroundings(around);
  if (roles & (Role.foreign | Role.caption)) return Number.POSITIVE_INFINITY;
  if (roles & Role.furniture && !isInStory && !(isAfter && gap < NEAR / 3)) return Number.POSITIVE_INFINITY;
  if (isInStory) return Math.min(gap, NEAR + gap / 20);
  return isInOtherArticle(around, story) ? Number.POSITIVE_INFINITY : gap;
}

function isInOtherArticle(mark: Mark | null, story: Mark | null): boolean {
  let around = mark;
  while (around && around.name !== 'article') around = around.parent;
  return story !== null && around !== null && (around.start >= story.end || around.end <= story.start);
}
