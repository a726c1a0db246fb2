import { lowerAscii, toLower } from './bytes.js';

/** What the scanner and the outline need to know about a tag name. */
export interface ElementKind {
  readonly name: string;
  /** It has no content and no end tag. */
  readonly isVoid: boolean;
  /** Its text stands on lines of its own. */
  readonly isBlock: boolean;
  /** Its content is text up to its end tag, whatever it looks like. */
  readonly isRawText: boolean;
}

const VOID = 'area base br col embed frame hr img input link meta param source track wbr'.split(' ');
const RAW_TEXT = 'iframe noembed noframes script style textarea title xmp'.split(' ');
const BLOCK = `address article aside blockquote body br center dd details dialog div dl dt fieldset figcaption figure
  footer form h1 h2 h3 h4 h5 h6 header hgroup hr li main menu nav ol p pre section summary table tbody td tfoot th
  thead tr ul`.split(/\s+/);
const INLINE = `a abbr amp-img b button circle cite code defs em font foreignobject g head html i label math noscript
  option path picture polygon rect select small span strong sub sup svg symbol template time u use video`.split(/\s+/);

const MAX_NAME_LENGTH = 64;

let kindsByHash: Map<number, ElementKind> | undefined;

/** Looks a name up by its hash, which spares a string for each of a page's thousands of tags. */
export function elementKind(bytes: Uint8Array, start: number, end: number): ElementKind {
  kindsByHash ??= indexKinds();
  const kind = kindsByHash.get(hash(bytes, start, end));
  if (kind?.name.length === end - start) return kind;
  const name = lowerAscii(bytes, start, Math.min(end, start + MAX_NAME_LENGTH));
  return { name, isVoid: false, isBlock: false, isRawText: false };
}

function indexKinds(): Map<number, ElementKind> {
  const kinds = new Map<number, ElementKind>();
  for (const name of [...VOID, ...RAW_TEXT, ...BLOCK, ...INLINE]) {
    const bytes = Uint8Array.from(name, (letter) => letter.charCodeAt(0));
    kinds.set(hash(bytes, 0, bytes.length), {
      name,
      isVoid: VOID.includes(name),
      isBlock: BLOCK.includes(name),
      isRawText: RAW_TEXT.includes(name),
    });
  }
  return kinds;
}

function hash(bytes: Uint8Array, start: number, end: number): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum = (Math.imul(sum, 131) + toLower(bytes[i] as number)) & 0x3fffffff;
  return sum;
}
