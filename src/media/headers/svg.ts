import type { Size } from './size.js';

/** The root tag must end within this many bytes. */
const MAX_START_BYTES = 64 * 1024;
/** What a browser gives a picture that states no size. */
const DEFAULT_SIZE = { width: 300, height: 150 };
const PIXELS_PER_UNIT = new Map(
  Object.entries({ '': 1, px: 1, pt: 4 / 3, pc: 16, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, em: 16, ex: 8 }),
);

const PROLOG_PART = /\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE\s+svg[^[>]*(?:\[.*?\]\s*)?>/isy;
const ROOT_START = /^<(?:\w{1,20}:)?svg(?=[\s>/])/;
const ATTRIBUTE = /\s+([^\s=>]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/gy;

/** The text from the first tag on: past the XML declaration, comments and doctype. */
function afterProlog(view: DataView): string {
  const start = new Uint8Array(view.buffer, view.byteOffset, Math.min(view.byteLength, MAX_START_BYTES));
  const text = new TextDecoder().decode(start);
  let at = 0;
  for (PROLOG_PART.lastIndex = 0; PROLOG_PART.test(text); ) at = PROLOG_PART.lastIndex;
  return text.slice(at);
}

export function isSvg(view: DataView): boolean {
  return ROOT_START.test(afterProlog(view));
}

/** Whether the bytes end before the first tag shows what they are. */
export function mayBecomeSvg(view: DataView): boolean {
  return (
    view.byteLength < MAX_START_BYTES &&
    /^(?:<\?|<!--|<!DOCTYPE\s+svg|(?:<[!\w:-]{0,24}\s?s?v?)?$)/i.test(afterProlog(view))
  );
}

export function svgSize(view: DataView): Size | undefined {
  const tag = afterProlog(view).replace(ROOT_START, '');
  const attributes = new Map<string | undefined, string | undefined>();
  let end = 0;
  for (const [whole, name, doubleQuoted, singleQuoted] of tag.matchAll(ATTRIBUTE)) {
    attributes.set(name, doubleQuoted ?? singleQuoted);
    end += whole.length;
  }
  if (!/^\s*\/?>/.test(tag.slice(end))) {
    if (view.byteLength < MAX_START_BYTES) throw new RangeError('The root tag has not ended.');
    return undefined;
  }
  const [, , boxWidth = 0, boxHeight = 0] = (attributes.get('viewBox') ?? '')
    .trim()
    .split(/[\s,]+/, 4)
    .map(Number);
  const box = boxWidth > 0 && boxHeight > 0 ? { width: boxWidth, height: boxHeight } : DEFAULT_SIZE;
  const statedHeight = pixels(attributes.get('height'));
  const width = pixels(attributes.get('width')) ?? ((statedHeight ?? box.height) * box.width) / box.height;
  const height = statedHeight ?? (width * box.height) / box.width;
  return { width: Math.round(width) || Math.ceil(width), height: Math.round(height) || Math.ceil(height) };
}

function pixels(length = ''): number | undefined {
  const [, amount, unit = ''] = /^([\d.]{1,30}(?:e\+?\d)?)([a-z]*)$/.exec(length.trim()) ?? [];
  const value = Number(amount) * (PIXELS_PER_UNIT.get(unit) ?? Number.NaN);
  return Number.isNaN(value) ? undefined : value;
}
