import type { Size } from './size.js';

export const DIRECTORY_START = 6;
export const ENTRY_LENGTH = 16;

interface IconEntry extends Size {
  depth: number;
  /** Where the entry is in the directory. */
  entryAt: number;
  /** Where its picture is in the file. */
  offset: number;
  length: number;
}

/** The largest and most colourful of the pictures in an ICO file. */
export function bestIconEntry(view: DataView): IconEntry | undefined {
  const count = view.getUint16(4, true);
  const entries = Array.from({ length: count }, (_, index): IconEntry => {
    const entryAt = DIRECTORY_START + index * ENTRY_LENGTH;
    return {
      entryAt,
      width: view.getUint8(entryAt) || 256,
      height: view.getUint8(entryAt + 1) || 256,
      depth: view.getUint16(entryAt + 6, true),
      length: view.getUint32(entryAt + 8, true),
      offset: view.getUint32(entryAt + 12, true),
    };
  });
  return entries
    .filter(({ offset, length }) => length > 0 && offset >= DIRECTORY_START + count * ENTRY_LENGTH)
    .sort((a, b) => b.width * b.height - a.width * a.height || b.depth - a.depth)[0];
}
