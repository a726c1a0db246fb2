/** A range of bytes; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x09 || byte === 0x0d || byte === 0x0c;
}

export function toLower(byte: number): number {
  return byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte;
}

export function isLetter(byte: number): boolean {
  const lower = byte | 0x20;
  return lower >= 0x61 && lower <= 0x7a;
}

/** Whether the bytes at `at` spell `word`, which is in lower case, in any case. */
export function spells(bytes: Uint8Array, at: number, word: string): boolean {
  if (at + word.length > bytes.length) return false;
  for (let i = 0; i < word.length; i++) {
    if (toLower(bytes[at + i] as number) !== word.charCodeAt(i)) return false;
  }
  return true;
}

/** Reads a name or keyword, which needs no charset. */
export function lowerAscii(bytes: Uint8Array, start: number, end: number): string {
  const codes: number[] = [];
  for (let i = start; i < end; i++) codes.push(toLower(bytes[i] as number));
  return String.fromCharCode(...codes);
}

export function concat(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** Copies of the parts of a page that are worth keeping. What exceeds the limit is dropped. */
export class ByteStore {
  bytes: Uint8Array = NO_BYTES;
  length = 0;

  constructor(readonly limit: number) {}

  /** Makes room for up to `count` more bytes, and says how many fit. */
  reserve(count: number): number {
    const needed = Math.min(this.length + count, this.limit);
    if (needed > this.bytes.length) {
      const grown = new Uint8Array(Math.min(Math.max(needed, this.bytes.length * 2, 8192), this.limit));
      grown.set(this.bytes);
      this.bytes = grown;
    }
    return needed - this.length;
  }

  append(bytes: Uint8Array, start: number, end: number): Span {
    const count = this.reserve(end - start);
    const span = { start: this.length, end: this.length + count };
    this.bytes.set(bytes.subarray(start, start + count), span.start);
    this.length = span.end;
    return span;
  }

  view(start = 0, end = this.length): Uint8Array {
    return this.bytes.subarray(start, end);
  }
}
