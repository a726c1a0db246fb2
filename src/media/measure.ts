import { avifSize } from './headers/avif.js';
import { gifSize, pngSize, webpSize } from './headers/fixed.js';
import { bestIconEntry } from './headers/ico.js';
import { jpegSize } from './headers/jpeg.js';
import { type Size, type SizeReader, viewOf } from './headers/size.js';
import { isSvg, mayBecomeSvg, svgSize } from './headers/svg.js';

// Not the image-size package: it misreads turned and cropped AVIFs and many-sized icons, takes quadratic time on
// a crafted JPEG, and cannot tell a damaged header from one that is still arriving.

export const SVG = 'image/svg+xml';
export const ICO = 'image/x-icon';

const SIGNATURE_BYTES = 32;

/** A picture's media type, and its size as it is shown: after any rotation that the file asks for. */
export interface Measured extends Size {
  type: string;
}

interface Format {
  type: string;
  /** Given the first bytes as Latin-1 text. */
  matches(start: string, view: DataView): boolean;
  readSize: SizeReader;
}

const FORMATS: Format[] = [
  { type: 'image/jpeg', matches: (start) => start.startsWith('\xff\xd8\xff'), readSize: jpegSize },
  { type: 'image/png', matches: (start) => start.startsWith('\x89PNG\r\n\x1a\n'), readSize: pngSize },
  { type: 'image/gif', matches: (start) => /^GIF8[79]a/.test(start), readSize: gifSize },
  { type: 'image/webp', matches: (start) => /^RIFF.{4}WEBP/s.test(start), readSize: webpSize },
  { type: 'image/avif', matches: (start) => /^.{4}ftyp(?:.{4})*avi[fs]/s.test(start), readSize: avifSize },
  { type: ICO, matches: (start) => start.startsWith('\0\0\x01\0') && start[5] === '\0', readSize: bestIconEntry },
  { type: SVG, matches: (_start, view) => isSvg(view), readSize: svgSize },
];

function formatOf(bytes: Uint8Array): Format | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));
  const view = viewOf(bytes);
  return FORMATS.find((format) => format.matches(start, view));
}

/** The media type that a file's first bytes show. 32 are enough, but for an SVG with a long prolog. */
export function sniffPictureType(start: Uint8Array): string | undefined {
  return formatOf(start)?.type;
}

/** Measures a picture from its first bytes: `incomplete` if it takes more of them, undefined if it is none. */
export function measureStart(start: Uint8Array): Measured | 'incomplete' | undefined {
  const format = formatOf(start);
  if (!format) return start.length < SIGNATURE_BYTES || mayBecomeSvg(viewOf(start)) ? 'incomplete' : undefined;
  try {
    const { width = 0, height = 0 } = format.readSize(viewOf(start)) ?? {};
    const isSound = [width, height].every((side) => Number.isSafeInteger(side) && side > 0);
    return isSound ? { width, height, type: format.type } : undefined;
  } catch (error) {
    if (error instanceof RangeError) return 'incomplete';
    throw error;
  }
}

export function measurePicture(data: Uint8Array): Measured | undefined {
  const measured = measureStart(data);
  return measured === 'incomplete' ? undefined : measured;
}
