import { crc32 } from 'node:zlib';
import { PDFDocument, rgb, StandardFonts } from 'pdf-lib';
import sharp from 'sharp';

export const RED = [220, 30, 30];
export const BLUE = [30, 60, 220];

type Format = 'png' | 'jpeg' | 'webp' | 'gif' | 'avif';

export const canvas = (width: number, height: number, [r, g, b, alpha = 1] = RED) =>
  sharp({ create: { width, height, channels: alpha === 1 ? 3 : 4, background: { r, g, b, alpha } } });

/** A picture of one colour. */
export const picture = (width: number, height: number, format: Format = 'png', color = RED) =>
  canvas(width, height, color).toFormat(format).toBuffer();

/** A picture that hardly compresses, the same on every run. */
export function noisyPicture(width: number, height: number, format: Format, options = {}) {
  let state = 1;
  const pixels = Buffer.alloc(width * height * 3).map(() => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state >>> 24;
  });
  return sharp(pixels, { raw: { width, height, channels: 3 } })
    .toFormat(format, options)
    .toBuffer();
}

export const svg = (attributes: string, content = '<rect width="100%" height="100%" fill="rgb(220,30,30)"/>') =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>${content}</svg>`);

/** A small PNG whose header claims another size. */
export async function pngClaiming(width: number, height: number) {
  const png = await picture(8, 8);
  png.writeUInt32BE(width, 16);
  png.writeUInt32BE(height, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return png;
}

/** The JPEG with this many 60 KB comments before its size. */
export function withLongHeader(jpeg: Buffer, comments: number) {
  const comment = Buffer.concat([Buffer.of(0xff, 0xfe, 60_002 >> 8, 60_002 & 0xff), Buffer.alloc(60_000)]);
  return Buffer.concat([jpeg.subarray(0, 2), ...Array(comments).fill(comment), jpeg.subarray(2)]);
}

/** A 32-bit bitmap as an ICO file holds it. */
export function iconBitmap(side: number, [r, g, b] = RED, alpha = 255) {
  const header = Buffer.alloc(40);
  header.writeUInt32LE(40, 0);
  header.writeUInt32LE(side, 4);
  header.writeUInt32LE(side * 2, 8);
  header.writeUInt16LE(1, 12);
  header.writeUInt16LE(32, 14);
  const mask = Buffer.alloc(Math.ceil(side / 32) * 4 * side);
  return Buffer.concat([header, Buffer.alloc(side * side * 4, Buffer.of(b, g, r, alpha)), mask]);
}

/** An ICO file of bitmaps or PNGs, each with its side. */
export function ico(...entries: [side: number, content: Buffer][]) {
  let offset = 6 + 16 * entries.length;
  const directory = entries.map(([side, content]) => {
    const entry = Buffer.of(side & 0xff, side & 0xff, 0, 0, 1, 0, 32, 0, ...Array(8).fill(0));
    entry.writeUInt32LE(content.length, 8);
    entry.writeUInt32LE(offset, 12);
    offset += content.length;
    return entry;
  });
  return Buffer.concat([
    Buffer.of(0, 0, 1, 0, entries.length, 0),
    ...directory,
    ...entries.map(([, content]) => content),
  ]);
}

/** 600×800 pages. The first has a blue band across its top quarter. */
export async function pdf({ pages = 1, edit = (_document: PDFDocument): unknown => undefined } = {}) {
  const document = await PDFDocument.create({ updateMetadata: false });
  const first = document.addPage([600, 800]);
  const [r, g, b] = BLUE.map((value) => value / 255);
  first.drawRectangle({ x: 0, y: 600, width: 600, height: 200, color: rgb(r, g, b) });
  first.drawText('Annual report', { x: 50, y: 520, size: 40, font: await document.embedFont(StandardFonts.Helvetica) });
  for (let page = 1; page < pages; page++) document.addPage([600, 800]);
  edit(document);
  return Buffer.from(await document.save({ useObjectStreams: false }));
}

/** A PDF that the empty password does not open. */
export const encryptedPdf = () =>
  pdf({
    edit({ context }) {
      const key = context.obj('k'.repeat(32));
      context.trailerInfo.Encrypt = context.register(
        context.obj({ Filter: 'Standard', V: 1, R: 2, P: -4, O: key, U: key }),
      );
    },
  });

/** Red, green, blue and alpha at a point. */
export async function pixelAt(data: Uint8Array, left: number, top: number) {
  return [...(await sharp(data).extract({ left, top, width: 1, height: 1 }).ensureAlpha().raw().toBuffer())];
}

/** Allows for lossy formats. */
export const isNear = (pixel: number[], color: number[]) =>
  color.every((value, at) => Math.abs(value - pixel[at]) <= 12);
