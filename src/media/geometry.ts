import { PreviewError } from '../errors.js';
import type { Size } from './headers/size.js';

export const MAX_OUTPUT_PIXELS = 4096 * 4096;
/** The most that WebP can hold. */
const MAX_OUTPUT_SIDE = 16_383;
/** The most that JPEG and GIF can hold. Scaling buffers whole rows, so a far wider PNG takes gigabytes. */
const MAX_SOURCE_SIDE = 65_535;

export interface WantedSize {
  width?: number | undefined;
  height?: number | undefined;
  /** False makes the sides upper bounds: a smaller picture keeps its scale. */
  enlarge: boolean;
}

/** The size of the result. One that is too large is refused if it was asked for exactly, and else scaled down. */
export function outputSize(source: Size, { width, height, enlarge }: WantedSize): Size {
  const box = {
    width: width ?? (height ? (source.width * height) / source.height : source.width),
    height: height ?? (width ? (source.height * width) / source.width : source.height),
  };
  const room = Math.min(
    1,
    Math.sqrt(MAX_OUTPUT_PIXELS / (box.width * box.height)),
    MAX_OUTPUT_SIDE / Math.max(box.width, box.height),
  );
  if (room < 1 && enlarge && (width || height)) {
    const size = `${Math.round(box.width)}×${Math.round(box.height)}`;
    throw new PreviewError(
      'TOO_LARGE',
      `The result would have ${size} pixels. Ask for a smaller size, or for both sides.`,
    );
  }
  const scale = enlarge ? room : Math.min(room, source.width / box.width, source.height / box.height);
  const side = (length: number): number => Math.max(1, Math.round(length * scale));
  return { width: side(box.width), height: side(box.height) };
}

export function checkPixels({ width, height }: Size, maxPixels: number): void {
  const refuse = (limit: string): PreviewError =>
    new PreviewError('TOO_LARGE', `The picture has ${width}×${height} pixels, over ${limit}.`);
  if (width * height > maxPixels) throw refuse(`${maxPixels} (--max-image-pixels)`);
  if (Math.max(width, height) > MAX_SOURCE_SIDE) throw refuse(`${MAX_SOURCE_SIDE} on one side`);
}
