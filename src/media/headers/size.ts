export interface Size {
  width: number;
  height: number;
}

/**
 * Reads a picture's size from its first bytes, or nothing if they are damaged.
 * It throws a RangeError, as DataView does, when it needs bytes past the end.
 */
export type SizeReader = (view: DataView) => Size | undefined;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The four-letter name of a chunk or box. */
export function tagAt(view: DataView, offset: number): string {
  return String.fromCharCode(...[0, 1, 2, 3].map((index) => view.getUint8(offset + index)));
}

export function turned({ width, height }: Size): Size {
  return { width: height, height: width };
}
