import { crc32 } from 'node:zlib';
import type { StoredPicture } from '../types.js';

// A picture file is one line, `CHECKSUM JSON`, and then the picture's bytes. The checksum covers all that follows it.

const FORMAT = 1;
const CHECKSUM_LENGTH = 8;

const checksumOf = (bytes: Uint8Array): string => crc32(bytes).toString(16).padStart(CHECKSUM_LENGTH, '0');

export function encodePicture({ data, type, width, height, createdAt, recipe }: StoredPicture): Buffer {
  const header = JSON.stringify({ format: FORMAT, type, width, height, createdAt, recipe });
  const file = Buffer.concat([Buffer.from(`${' '.repeat(CHECKSUM_LENGTH)} ${header}\n`), data]);
  file.write(checksumOf(file.subarray(CHECKSUM_LENGTH)));
  return file;
}

/** Undefined for a file that is damaged or in another format. */
export function decodePicture(key: string, file: Buffer): StoredPicture | undefined {
  const headerEnd = file.indexOf('\n');
  const intact = file.toString('latin1', 0, CHECKSUM_LENGTH) === checksumOf(file.subarray(CHECKSUM_LENGTH));
  if (!intact || headerEnd < 0) return undefined;
  const { format, ...details } = JSON.parse(file.toString('utf8', CHECKSUM_LENGTH, headerEnd));
  return format === FORMAT ? { ...details, key, data: file.subarray(headerEnd + 1) } : undefined;
}
