import type { Transform } from 'node:stream';
import zlib from 'node:zlib';

const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH } = zlib.constants;
// Flushing at the end gives what a cut-off stream holds, where the default would throw it away.
const ZLIB = { finishFlush: Z_SYNC_FLUSH, chunkSize: 64 * 1024 };
const BROTLI = { finishFlush: BROTLI_OPERATION_FLUSH, chunkSize: 64 * 1024 };

/** Bytes needed to tell the compressions apart. */
export const SNIFF_BYTES = 12;

/** How text, markup and the pictures and documents that we read begin. */
const UNCOMPRESSED =
  /^(?:[\t\n\r -~]{12}|\s*<[!?a-z]{3}|\xef\xbb\xbf|\xff\xfe|\xfe\xff|\x89PNG|\xff\xd8\xff|GIF8|RIFF|%PDF|.{4}ftyp|[\t\n\r -~]*$)/is;

function startsAsBrotli(start: Buffer): boolean {
  try {
    zlib.brotliDecompressSync(start.subarray(0, 512), { ...BROTLI, maxOutputLength: 1024 });
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
  }
}

/**
 * The decoder that a body needs, judged by its first bytes because `Content-Encoding` is often wrong.
 * Without that header only gzipped text is unpacked: a linked `.gz` file is a file.
 */
export function chooseDecoder(start: Buffer, encoding: string, contentType: string): Transform | undefined {
  const declared = /gzip|deflate|\bbr\b|zstd/i.test(encoding);
  const [first = 0, second = 0] = start;
  if (first === 0x1f && second === 0x8b) {
    return declared || /^$|^text\/|html|xml|json/i.test(contentType) ? zlib.createGunzip(ZLIB) : undefined;
  }
  if (!declared || UNCOMPRESSED.test(start.toString('latin1', 0, 64))) return undefined;
  if ((first & 0x8f) === 0x08 && ((first << 8) | second) % 31 === 0) return zlib.createInflate(ZLIB);
  if (start.toString('hex', 0, 4) === '28b52ffd') {
    const { createZstdDecompress } = zlib as { createZstdDecompress?: () => Transform };
    if (!createZstdDecompress) throw new Error('it sent zstd, which was not asked for and needs Node 22.15');
    return createZstdDecompress();
  }
  if (/deflate/i.test(encoding)) return zlib.createInflateRaw(ZLIB);
  return startsAsBrotli(start) ? zlib.createBrotliDecompress(BROTLI) : undefined;
}
