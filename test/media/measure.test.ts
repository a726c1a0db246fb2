import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { measurePicture, measureStart, sniffPictureType } from '../../src/media/measure.js';
import { canvas, ico, iconBitmap, picture, svg, withLongHeader } from '../support/pictures.js';

const samples: [string, Buffer, string, number, number][] = [
  ['PNG', await picture(301, 203), 'image/png', 301, 203],
  ['JPEG', await picture(301, 203, 'jpeg'), 'image/jpeg', 301, 203],
  ['progressive JPEG', await canvas(301, 203).jpeg({ progressive: true }).toBuffer(), 'image/jpeg', 301, 203],
  ['GIF', await picture(301, 203, 'gif'), 'image/gif', 301, 203],
  ['lossy WebP', await picture(301, 203, 'webp'), 'image/webp', 301, 203],
  ['lossless WebP', await canvas(301, 203).webp({ lossless: true }).toBuffer(), 'image/webp', 301, 203],
  ['WebP with alpha', await picture(301, 203, 'webp', [0, 0, 0, 0.5]), 'image/webp', 301, 203],
  ['AVIF', await picture(61, 43, 'avif'), 'image/avif', 61, 43],
  ['AVIF with alpha', await picture(61, 43, 'avif', [0, 0, 0, 0.5]), 'image/avif', 61, 43],
  ['turned AVIF', await canvas(61, 43).withMetadata({ orientation: 6 }).avif().toBuffer(), 'image/avif', 43, 61],
  ['turned JPEG', await canvas(61, 43).withMetadata({ orientation: 6 }).jpeg().toBuffer(), 'image/jpeg', 43, 61],
  ['ICO', ico([16, iconBitmap(16)], [256, await picture(256, 256)], [32, iconBitmap(32)]), 'image/x-icon', 256, 256],
  ['SVG', svg('width="301" height="203"'), 'image/svg+xml', 301, 203],
];

describe.each(samples)('%s', (_name, data, type, width, height) => {
  test('is known by 32 bytes and measured', () => {
    expect(sniffPictureType(data.subarray(0, 32))).toBe(type);
    expect(measurePicture(data)).toEqual({ type, width, height });
  });

  test('asks for more until it gives the right answer, wherever it is cut', () => {
    for (let length = 0; length < Math.min(data.length, 1500); length++) {
      expect(['incomplete', { type, width, height }]).toContainEqual(measureStart(data.subarray(0, length)));
    }
  });
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])('EXIF orientation %i', async (orientation) => {
  const jpeg = await canvas(60, 40).withMetadata({ orientation }).jpeg().toBuffer();
  expect(measurePicture(jpeg)?.width).toBe(orientation >= 5 ? 40 : 60);
});

test('a JPEG is measured past a long header and stray bytes', async () => {
  const jpeg = await picture(60, 40, 'jpeg');
  const secondSegment = 4 + jpeg.readUInt16BE(4);
  const stray = Buffer.concat([jpeg.subarray(0, secondSegment), Buffer.of(0, 0, 0xff), jpeg.subarray(secondSegment)]);
  expect(measurePicture(withLongHeader(stray, 5))).toMatchObject({ width: 60, height: 40 });
});

test.each([
  ['viewBox="0,0,40,30"', 40, 30],
  ['width="100%" height="100%" viewBox="0 0 40 30"', 40, 30],
  ['width="80" viewBox="0 0 40 30"', 80, 60],
  ["height='60px' viewBox='0 0 40 30' stroke-width='9'", 80, 60],
  ['width="1in" height="3pc"', 96, 48],
  ['aria-label="a > b" width="7" height="5"', 7, 5],
  ['', 300, 150],
])('an SVG with %s', (attributes, width, height) => {
  expect(measurePicture(svg(attributes))).toEqual({ type: 'image/svg+xml', width, height });
});

test('an SVG is found behind its prolog, wherever that is cut', () => {
  const prolog = `\ufeff<?xml version="1.0"?>\n<!-- Made by <html> -->\n<!DOCTYPE svg PUBLIC "a" "b" [<!ENTITY e "f">]>\n`;
  const data = Buffer.concat([Buffer.from(prolog), svg('width="7" height="5"')]);
  expect(measurePicture(data)).toMatchObject({ width: 7, height: 5 });
  for (let length = 0; length < data.length; length++) expect(measureStart(data.subarray(0, length))).toBeDefined();
});

test.each([
  '<!doctype html><html><body><svg width="10" height="10"></svg>',
  '<?xml version="1.0"?><rss version="2.0"><channel>',
  '{"error":"this picture has been removed"}',
  '\0\0\0\x20ftypisom\0\0\x02\0isomiso2avc1mp41 and so on',
  '\0\0\x01\0ftypmp42 with a first box of 256 bytes',
  'RIFF\0\0\0\0WAVEfmt and the rest of a sound file',
])('%j is no picture', (text) => {
  expect(sniffPictureType(Buffer.from(text, 'latin1'))).toBeUndefined();
  expect(measureStart(Buffer.from(text, 'latin1'))).toBeUndefined();
});

test.each([
  ['\xff\xd8\xff', '\0'],
  ['\xff\xd8', '\xff\xe1\0\0'],
  ['\0\0\0\x10ftypavif\0\0\0\0', '\0\0\0\x08free'],
  ['', '<!--'],
  ['<!DOCTYPE svg [', '] '],
  ['<!DOCTYPE svg', ' '],
  ['<svg', ' '],
  ['<svg', ' a="'],
])('%j and megabytes of %j are given up on', (start, filler) => {
  expect(measureStart(Buffer.from(start + filler.repeat(2_000_000), 'latin1'))).toBeUndefined();
});

test('damaged pictures never throw or give an unsound size', () => {
  const edits = fc.array(fc.tuple(fc.nat(500), fc.oneof(fc.constantFrom(0, 255), fc.nat(255))), { maxLength: 12 });
  const check = fc.property(fc.constantFrom(...samples), edits, fc.nat(3000), ([, sample], changes, length) => {
    const data = Uint8Array.from(sample.subarray(0, length));
    for (const [at, value] of changes) data[at % data.length] = value;
    const { width = 1, height = 1 } = measurePicture(data) ?? {};
    return [width, height].every((side) => Number.isSafeInteger(side) && side > 0);
  });
  fc.assert(check, { seed: 4, numRuns: 10_000 });
});
