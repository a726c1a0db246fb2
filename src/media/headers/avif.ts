import { type Size, tagAt, turned } from './size.js';

const MAX_BOXES = 1000;
/** A "full" box opens with a version byte and three bytes of flags. */
const FULL_HEADER = 4;

interface Box {
  name: string;
  /** Where its content starts and ends. */
  start: number;
  end: number;
}

function* boxesIn(view: DataView, start: number, end: number): Generator<Box> {
  for (let at = start, count = 0; at < end && count < MAX_BOXES; count++) {
    const length = view.getUint32(at);
    if (length < 8) return;
    yield { name: tagAt(view, at + 4), start: at + 8, end: at + length };
    at += length;
  }
}

function findBox(view: DataView, name: string, start: number, end: number): Box | undefined {
  for (const box of boxesIn(view, start, end)) if (box.name === name) return box;
  return undefined;
}

/** The size of the primary item, cropped and turned. The file may also hold tiles, an alpha plane and thumbnails. */
export function avifSize(view: DataView): Size | undefined {
  const meta = findBox(view, 'meta', 0, Number.POSITIVE_INFINITY);
  let size: Size | undefined;
  for (const { name, start } of meta ? primaryProperties(view, meta) : []) {
    if (name === 'ispe') {
      size = { width: view.getUint32(start + FULL_HEADER), height: view.getUint32(start + FULL_HEADER + 4) };
    } else if (name === 'clap') {
      const fraction = (at: number): number => Math.round(view.getUint32(at) / view.getUint32(at + 4));
      size = { width: fraction(start), height: fraction(start + 8) };
    } else if (name === 'irot' && size && view.getUint8(start) % 2 === 1) {
      size = turned(size);
    }
  }
  return size;
}

function primaryProperties(view: DataView, meta: Box): Box[] {
  const primary = findBox(view, 'pitm', meta.start + FULL_HEADER, meta.end);
  const properties = findBox(view, 'iprp', meta.start + FULL_HEADER, meta.end);
  const list = properties && findBox(view, 'ipco', properties.start, properties.end);
  const links = properties && findBox(view, 'ipma', properties.start, properties.end);
  if (!primary || !list || !links) return [];

  const idLength = (box: Box): number => (view.getUint8(box.start) === 0 ? 2 : 4);
  const idAt = (box: Box, at: number): number => (idLength(box) === 2 ? view.getUint16(at) : view.getUint32(at));
  const primaryId = idAt(primary, primary.start + FULL_HEADER);
  const all = [...boxesIn(view, list.start, list.end)];
  const indexLength = view.getUint8(links.start + 3) % 2 === 1 ? 2 : 1;
  for (let at = links.start + FULL_HEADER + 4, item = 0; at < links.end && item < MAX_BOXES; item++) {
    const count = view.getUint8(at + idLength(links));
    const first = at + idLength(links) + 1;
    if (idAt(links, at) === primaryId) {
      return Array.from({ length: count }, (_, nth) =>
        indexLength === 2 ? view.getUint16(first + nth * 2) & 0x7fff : view.getUint8(first + nth) & 0x7f,
      ).flatMap((index) => all[index - 1] ?? []);
    }
    at = first + count * indexLength;
  }
  return [];
}
