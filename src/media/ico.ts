import decodeIco from 'decode-ico';
import { PreviewError } from '../errors.js';
import { bestIconEntry, DIRECTORY_START, ENTRY_LENGTH } from './headers/ico.js';
import { type Size, viewOf } from './headers/size.js';
import { measurePicture } from './measure.js';

/** Bitmaps are decoded on the event loop. The format's own limit is 256. */
const MAX_BITMAP_SIDE = 512;
/** The work was scheduled for the size in the directory, which cannot say more than 256. */
const MAX_PNG_SIDE = 2048;

/** A PNG file, or with `raw` that many RGBA pixels. */
export interface UnpackedIcon {
  data: Uint8Array;
  raw?: Size & { channels: 4 };
}

/** The best picture in an ICO file, which sharp cannot read. Throws if it is damaged. */
export function unpackIcon(file: Uint8Array): UnpackedIcon {
  const entry = bestIconEntry(viewOf(file));
  if (!entry) throw new Error('The icon lists no picture.');
  const content = file.subarray(entry.offset, entry.offset + entry.length);
  const embedded = measurePicture(content);
  if (embedded && Math.max(embedded.width, embedded.height) > MAX_PNG_SIDE) {
    throw new PreviewError('TOO_LARGE', `The icon holds a picture of ${embedded.width}×${embedded.height} pixels.`);
  }
  if (embedded?.type === 'image/png') return { data: content };

  const header = viewOf(content);
  // The stated height counts the transparency mask too.
  if (Math.max(header.getUint32(4, true), header.getUint32(8, true) / 2) > MAX_BITMAP_SIDE) {
    throw new Error('The icon holds an oversized bitmap.');
  }
  // The decoder works through every entry, so it is given a file with only this one.
  const listing = file.subarray(entry.entryAt, entry.entryAt + ENTRY_LENGTH);
  const single = Buffer.concat([Uint8Array.of(0, 0, 1, 0, 1, 0), listing, content]);
  single.writeUInt32LE(content.length, DIRECTORY_START + 8);
  single.writeUInt32LE(DIRECTORY_START + ENTRY_LENGTH, DIRECTORY_START + 12);
  const [bitmap] = decodeIco(single);
  if (!bitmap) throw new Error('The icon holds no bitmap.');
  const pixels = Uint8Array.from(bitmap.data);
  // Old 32-bit icons leave the alpha channel unused, at zero.
  const hasAlpha = pixels.some((value, index) => index % 4 === 3 && value > 0);
  const data = hasAlpha || bitmap.bpp !== 32 ? pixels : pixels.map((value, index) => (index % 4 === 3 ? 255 : value));
  return { data, raw: { width: bitmap.width, height: bitmap.height, channels: 4 } };
}
