import { type Size, tagAt, turned } from './size.js';

const APP1 = 0xe1;
const START_OF_SCAN = 0xda;
const ORIENTATION_TAG = 0x0112;
/** Baseline, extended and progressive. Browsers show no other kind. */
const FRAME_MARKERS = [0xc0, 0xc1, 0xc2];
/** Counts segments and the stray bytes between them, which decoders pass over. */
const MAX_STEPS = 10_000;

export function jpegSize(view: DataView): Size | undefined {
  let orientation: number | undefined;
  for (let at = 2, step = 0; step < MAX_STEPS; step++) {
    const marker = view.getUint8(at + 1);
    if (view.getUint8(at) !== 0xff || marker === 0xff || marker === 0) {
      at++;
    } else if (FRAME_MARKERS.includes(marker)) {
      const size = { width: view.getUint16(at + 7), height: view.getUint16(at + 5) };
      return orientation !== undefined && orientation >= 5 && orientation <= 8 ? turned(size) : size;
    } else if (marker === START_OF_SCAN) {
      return undefined;
    } else {
      const end = at + 2 + view.getUint16(at + 2);
      if (marker === APP1 && tagAt(view, at + 4) === 'Exif') orientation ??= exifOrientation(view, at + 10, end);
      at = end;
    }
  }
  return undefined;
}

/** Damaged EXIF data gives nothing: the picture itself may be sound. */
function exifOrientation(view: DataView, start: number, end: number): number | undefined {
  if (start + 8 > end) return undefined;
  const littleEndian = view.getUint8(start) === 0x49;
  const directory = start + view.getUint32(start + 4, littleEndian);
  if (directory + 2 > end) return undefined;
  const last = Math.min(end, directory + 2 + 12 * view.getUint16(directory, littleEndian));
  for (let entry = directory + 2; entry + 12 <= last; entry += 12) {
    if (view.getUint16(entry, littleEndian) === ORIENTATION_TAG) return view.getUint16(entry + 8, littleEndian);
  }
  return undefined;
}
