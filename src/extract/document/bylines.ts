import type { Mark } from '../collect/outline.js';
import { Role } from '../collect/roles.js';
import type { Span } from '../html/bytes.js';
import { CREDIT, INNER_CREDIT, JOB } from '../text/byline-words.js';
import { hasCredit, isCapitalised, isPersonName, parseNames } from '../text/names.js';
import type { Body } from './body.js';
import { NEAR, remoteness } from './placement.js';

interface Byline {
  names: string[];
  distance: number;
}

const AUTHOR_ROLES = Role.author | Role.authorLink;
const MAX_BYLINE_BYTES = 300;
const MAX_EXAMINED = 12;
/** Co-authors stand next to each other, with at most a job title between them. */
const MAX_COAUTHOR_GAP = 60;
const CLOSING_CREDIT =
  /^(?:(?:written|posted|geschrieben|verfasst) (?:by|von)|(?:author|autor(?:in)?|auteur|text|автор|作者) ?[:：])/i;

/**
 * The names in each byline on the page, likeliest first.
 * @param maxDistance How far from the headline to look.
 */
export function findBylines(body: Body, maxDistance: number): string[][] {
  const marked = markedBylines(body, maxDistance);
  const nearest = Math.min(maxDistance, ...marked.map(({ distance }) => distance));
  const bylines = [...marked, ...creditLines(body, nearest)];
  return bylines.sort((a, b) => a.distance - b.distance).map(({ names }) => names);
}

/** Elements whose class or link says that they hold an author. */
function markedBylines(body: Body, maxDistance: number): Byline[] {
  const isName = (mark: Mark): boolean =>
    Boolean(mark.roles & AUTHOR_ROLES || (mark.roles & Role.name && (mark.parent?.roles ?? 0) & AUTHOR_ROLES));
  const isNoise = ({ roles, name }: Mark): boolean =>
    Boolean(roles & (Role.bio | Role.date | Role.image) && !(roles & (Role.name | Role.authorLink))) &&
    (name !== 'p' || !(roles & Role.date));
  const candidates = body.marks
    .filter((mark) => isName(mark) && mark.end - mark.start > 2 && mark.end - mark.start <= MAX_BYLINE_BYTES)
    .map((mark) => ({ mark, distance: remoteness(body, mark, mark) + (isNoise(mark) ? NEAR / 2 : 0) }))
    .filter(({ mark, distance }) => distance < maxDistance && mark !== body.headline)
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_EXAMINED)
    .map((candidate) => ({ ...candidate, names: namesIn(body, candidate.mark, candidate.mark.roles) }))
    .filter(({ names }) => names.length > 0)
    .sort((a, b) => a.mark.start - b.mark.start);

  // The innermost elements hold the cleanest names, unless the one around them lists more people.
  const contains = (outer: Mark, inner: Mark): boolean => inner.start >= outer.start && inner.end <= outer.end;
  const bylines: (Byline & { end: number })[] = [];
  for (const [index, { mark, names, distance }] of candidates.entries()) {
    const inner = candidates.slice(index + 1).filter((other) => contains(mark, other.mark));
    const listsMore = inner.every((other) => names.length > other.names.length && names.includes(other.names[0] ?? ''));
    if (inner.length > 0 && !listsMore) continue;
    const previous = bylines.at(-1);
    const isCoauthor = previous && mark.start - previous.end < MAX_COAUTHOR_GAP && names.every(isPersonName);
    if (previous && isCoauthor && previous.names.every(isPersonName) && !isOtherCredit(body, previous.end, mark)) {
      previous.names = [...previous.names, ...names];
      previous.end = Math.max(previous.end, mark.end);
    } else {
      bylines.push({ names, distance: distance + (names.every(isPersonName) ? 0 : NEAR / 3), end: mark.end });
    }
  }
  return bylines;
}

function isOtherCredit(body: Body, from: number, { end }: Mark): boolean {
  return /photo|foto|edited|review|illustra|translat|checked|bild/i.test(body.text({ start: from, end }));
}

/** Lines such as "By Ann Lee" that no markup points to. */
function creditLines(body: Body, maxDistance: number): Byline[] {
  const { start, end } = body.headline ?? body.opening;
  // Past the headline's block only a closing credit counts, and that is worth the search only as a last resort.
  const lines = body.lines(
    start - NEAR / 4,
    maxDistance > NEAR * 100 ? end + 30_000 : end + Math.min(maxDistance, NEAR),
  );
  const bylines: Byline[] = [];
  for (const [index, line] of lines.entries()) {
    const isNear = line.start < end + NEAR;
    if (line.end - line.start > (isNear ? MAX_BYLINE_BYTES : 70) || (line.start >= start && line.end <= end)) continue;
    const distance = remoteness(body, line, body.markAround(line));
    if (distance >= maxDistance) continue;
    const text = body.text(line);
    if (isNear ? !hasCredit(text) && !INNER_CREDIT.test(text) : !CLOSING_CREDIT.test(text)) continue;
    // The name may be in a block of its own, under the word "By".
    const isLabel = text.replace(CREDIT, '') === '' || /^von$/i.test(text);
    const span = { start: line.start, end: Math.min((isLabel && lines[index + 1]?.end) || line.end, line.start + 400) };
    const names = namesIn(body, span, 0);
    if (names.length > 0) bylines.push({ names, distance: distance + 150 });
  }
  return bylines;
}

/** Reads names up to the first element edge after them, since a job or a date tends to follow there. */
function namesIn(body: Body, span: Span, roles: number): string[] {
  const pieces = body
    .edgedText(span)
    .split(/\p{Cc}/u)
    .map((piece) => piece.replace(/\s+/g, ' ').trim())
    .filter(Boolean);
  let text = pieces.join('\t');
  const spaced = pieces.join(' ');
  const inner = hasCredit(spaced) ? null : INNER_CREDIT.exec(spaced);
  if (inner) text = text.slice(inner.index + inner[0].length);
  const isSure =
    Boolean(roles & (Role.name | Role.authorLink)) || CREDIT.test(spaced) || (inner !== null && roles !== 0);

  // An edge next to a comma or an "and" is inside the list of names.
  const joined = text.replace(/\t(?=,|&|(?:and|und|et|y|e)\s)|(?<=[,&]|\s(?:and|und|et|y|e))\t/gi, ' ');
  for (const piece of joined.split('\t', 3)) {
    const names = parseNames(piece);
    const [first] = names;
    if (!first || JOB.test(first)) continue;
    if (isPersonName(first)) return names.filter(isPersonName);
    const words = first.split(' ');
    const isHandle = words.length === 1 && (roles !== 0 || span.end - span.start < 60);
    if (/\d\d/.test(first) || words.length > 4) return [];
    if (
      isSure
        ? isHandle || words.every(isCapitalised)
        : roles !== 0 && pieces.length === 1 && isCapitalised(first) && isHandle
    ) {
      return [first];
    }
  }
  return [];
}
