import { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js';
import chardet from 'chardet';
import { jsonrepair } from 'jsonrepair';

// The libraries that few pages need. They are reached only through these functions, so that the CLI's bundle can
// put off loading them until one is called.

export interface Decoder {
  decode(bytes: Uint8Array, options?: { stream: boolean }): string;
}

/** Node 20's own decoder gets several legacy encodings wrong. */
export function decoderFor(encoding: string): Decoder {
  return new TextDecoder(encoding);
}

export function standardEncodingName(label: string): string | null {
  return normalizeEncoding(label);
}

/** Labels, likeliest first. */
export function guessEncodings(sample: Uint8Array): string[] {
  return chardet.analyse(sample).map(({ name }) => name);
}

export function repairJson(text: string): string {
  return jsonrepair(text);
}
