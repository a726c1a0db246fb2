import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { thumbHashToAverageRGBA } from 'thumbhash';
import { describe, expect, onTestFinished, test } from 'vitest';
import { makePlaceholder } from '../../src/media/placeholder.js';
import { type PictureShape, resizePicture } from '../../src/media/resize.js';
import {
  BLUE,
  canvas,
  ico,
  iconBitmap,
  isNear,
  noisyPicture,
  picture,
  pixelAt,
  pngClaiming,
  RED,
  svg,
} from '../support/pictures.js';
import { startSite } from '../support/site.js';

const limits = { maxImagePixels: 50_000_000 };
const never = new AbortController().signal;
const resize = (data: Uint8Array, shape: PictureShape = {}, signal = never) =>
  resizePicture(data, shape, limits, signal);

/** Checks the bytes against what the result says of them. */
async function shapeOf(data: Uint8Array, shape: PictureShape) {
  const result = await resize(data, shape);
  const { width, height, mediaType } = await sharp(result.data).metadata();
  expect(result).toMatchObject({ width, height, type: mediaType });
  return `${result.type} ${width}×${height}`;
}

const withPatch = async (width: number, height: number, patch: Buffer, left: number, color = BLUE) =>
  canvas(width, height, color).composite([{ input: patch, left, top: 0 }]);

describe.each([
  ['JPEG', await picture(300, 200, 'jpeg'), 'image/jpeg 150×100'],
  ['PNG', await picture(300, 200), 'image/png 150×100'],
  ['GIF', await picture(300, 200, 'gif'), 'image/gif 150×100'],
  ['WebP', await picture(300, 200, 'webp'), 'image/webp 150×100'],
  ['AVIF', await picture(90, 60, 'avif'), 'image/avif 150×100'],
  ['SVG', svg('viewBox="0 0 30 20"'), 'image/png 150×100'],
  ['ICO of bitmaps', ico([16, iconBitmap(16, BLUE)], [48, iconBitmap(48)]), 'image/png 150×150'],
  ['ICO with unused alpha', ico([32, iconBitmap(32, RED, 0)]), 'image/png 150×150'],
  ['ICO of a PNG', ico([16, iconBitmap(16, BLUE)], [64, await picture(64, 64)]), 'image/png 150×150'],
])('%s', (_name, data, expected) => {
  test('gives a thumbnail of the right format, size and colour', async () => {
    expect(await shapeOf(data, { width: 150 })).toBe(expected);
    expect(isNear(await pixelAt((await resize(data, { width: 150 })).data, 70, 50), [...RED, 255])).toBe(true);
  });

  test('is left as it is when nothing is asked', async () => {
    expect((await resize(data)).data).toBe(data);
  });
});

test.each<[number, number, PictureShape, string]>([
  [300, 200, { height: 50 }, 'image/png 75×50'],
  [300, 200, { width: 50, height: 80 }, 'image/png 50×80'],
  [300, 200, { width: 600 }, 'image/png 600×400'],
  [300, 200, { width: 600, enlarge: false }, 'image/png 300×200'],
  [300, 200, { width: 600, height: 600, enlarge: false }, 'image/png 200×200'],
  [300, 200, { format: 'webp' }, 'image/webp 300×200'],
  [3000, 2, { width: 150 }, 'image/png 150×1'],
  [2, 3000, { height: 150 }, 'image/png 1×150'],
  [2, 30_000, { width: 500, height: 500 }, 'image/png 500×500'],
  [20, 32_766, { width: 1200, enlarge: false, format: 'webp' }, 'image/webp 10×16383'],
  [4000, 3200, { width: 100 }, 'image/png 100×80'],
  [30, 20, { width: 1800, format: 'avif' }, 'image/avif 1800×1200'],
])('%i×%i as %j', async (width, height, shape, expected) => {
  expect(await shapeOf(await picture(width, height), shape)).toBe(expected);
});

test('a turned photo comes out upright and without its EXIF data', async () => {
  const photo = await withPatch(200, 100, await picture(100, 100), 0);
  const { data, height } = await resize(await photo.withMetadata({ orientation: 6 }).jpeg().toBuffer(), { width: 50 });
  expect(height).toBe(100);
  expect([isNear(await pixelAt(data, 25, 10), RED), isNear(await pixelAt(data, 25, 90), BLUE)]).toEqual([true, true]);
  expect((await sharp(data).metadata()).exif).toBeUndefined();
});

test('transparency is kept, or laid on white for JPEG', async () => {
  const clear = await picture(40, 40, 'png', [0, 0, 0, 0]);
  expect((await pixelAt((await resize(clear, { format: 'webp' })).data, 5, 5))[3]).toBe(0);
  expect(await pixelAt((await resize(clear, { format: 'jpeg' })).data, 5, 5)).toEqual([255, 255, 255, 255]);
});

test('a crop keeps a subject that is off centre', async () => {
  const scene = await withPatch(900, 200, await picture(120, 200), 740, [128, 128, 128]);
  const { data } = await resize(await scene.png().toBuffer(), { width: 100, height: 100 });
  const row = await Promise.all([10, 50, 90].map((left) => pixelAt(data, left, 50)));
  expect(row.some((pixel) => isNear(pixel, RED))).toBe(true);
});

test('a crop can keep the top instead', async () => {
  const scene = canvas(200, 900, [128, 128, 128]).composite([{ input: await picture(200, 200), left: 0, top: 650 }]);
  const { data } = await resize(await scene.png().toBuffer(), { width: 100, height: 100, keepTop: true });
  expect(await pixelAt(data, 50, 50)).toEqual([128, 128, 128, 255]);
});

test('quality changes the size of the file', async () => {
  const noise = await noisyPicture(200, 200, 'png');
  const [low, high] = await Promise.all([20, 95].map((quality) => resize(noise, { format: 'jpeg', quality })));
  expect(low.data.length * 2).toBeLessThan(high.data.length);
});

describe('SVG', () => {
  test('is rasterised when it must not be served', async () => {
    expect(await shapeOf(svg('width="30" height="20"'), { rasterOnly: true })).toBe('image/png 30×20');
  });

  test('is drawn sharp at the size asked for, whatever size it states', async () => {
    for (const side of [2, 100_000]) {
      const half = svg(`width="${side}" height="${side}" viewBox="0 0 2 2"`, '<rect width="1" height="2"/>');
      const { data } = await resize(half, { width: 200, enlarge: false });
      expect([(await pixelAt(data, 98, 50))[3], (await pixelAt(data, 101, 50))[3]]).toEqual([255, 0]);
    }
  });

  test('draws an embedded picture, but none from a file or a server', async () => {
    const red = await picture(10, 10);
    const folder = await mkdtemp(join(tmpdir(), 'linkglance-svg-'));
    const site = await startSite();
    onTestFinished(() => Promise.all([site.close(), rm(folder, { recursive: true })]).then(() => {}));
    const file = join(folder, 'red.png');
    await writeFile(file, red);
    const alphaWith = async (href: string) => {
      const drawing = svg('width="10" height="10"', `<image href="${href}" width="10" height="10"/>`);
      return (await pixelAt((await resize(drawing, { width: 10 })).data, 5, 5))[3];
    };
    expect(await alphaWith(`data:image/png;base64,${red.toString('base64')}`)).toBe(255);
    for (const href of [file, `file://${file}`, site.url('/red.png')]) expect(await alphaWith(href)).toBe(0);
    expect(site.requests).toEqual([]);
  });

  test('that would draw for ever is stopped, and frees its place', async () => {
    const filter = '<filter id="f"><feTurbulence baseFrequency="0.1" numOctaves="9"/></filter>';
    const endless = svg(
      'width="1500" height="1500"',
      filter + '<rect width="1500" height="1500" filter="url(#f)"/>'.repeat(2000),
    );
    const attempts = [1, 2, 3].map(() =>
      resize(endless, { width: 1500 }, AbortSignal.timeout(700)).catch(({ name }) => name),
    );
    expect(await Promise.all(attempts)).toEqual(Array(3).fill('TimeoutError'));
    expect(await shapeOf(svg('width="30" height="20"'), { width: 60 })).toBe('image/png 60×40');
  });

  test('that would fill the memory is refused', async () => {
    const layers = 40;
    const nested = '<g opacity="0.9"><rect width="4000" height="4000"/>'.repeat(layers) + '</g>'.repeat(layers);
    await expect(resize(svg('width="4000" height="4000"', nested), { width: 4000 })).rejects.toMatchObject({
      code: 'TOO_LARGE',
    });
  });
});

describe('bad input', () => {
  test.each([
    ['jpeg', {}],
    ['jpeg', { progressive: true }],
    ['png', {}],
    ['gif', {}],
    ['webp', {}],
    ['avif', { effort: 0 }],
  ] as const)('half a %s %j is NO_IMAGE', async (format, options) => {
    const whole = await noisyPicture(300, 300, format, options);
    for (const shape of [{}, { width: 50 }, { width: 50, height: 10 }]) {
      await expect(resize(whole.subarray(0, whole.length / 2), shape)).rejects.toMatchObject({ code: 'NO_IMAGE' });
    }
  });

  test.each([
    ['nothing', Buffer.alloc(0)],
    ['a page', Buffer.from('<!doctype html><title>Not found</title>')],
    ['half an SVG', svg('width="9" height="9"').subarray(0, 80)],
    ['half an icon', ico([32, iconBitmap(32)]).subarray(0, 2000)],
    ['an icon with an oversized bitmap', ico([32, iconBitmap(600)])],
  ])('%s is NO_IMAGE', async (_name, data) => {
    await expect(resize(data, { width: 50 })).rejects.toMatchObject({ code: 'NO_IMAGE' });
  });

  test('too many pixels are TOO_LARGE, inside an icon too', async () => {
    const huge = await pngClaiming(30_000, 30_000);
    const refusal = { code: 'TOO_LARGE', message: expect.stringContaining('--max-image-pixels') };
    await expect(resize(huge)).rejects.toMatchObject(refusal);
    await expect(resize(ico([32, huge]), { width: 16 })).rejects.toMatchObject({ code: 'TOO_LARGE' });
    await expect(resize(await pngClaiming(5_000_000, 10), { width: 16 })).rejects.toMatchObject({ code: 'TOO_LARGE' });
  });

  test('a result of too many pixels is TOO_LARGE', async () => {
    await expect(resize(await picture(2, 3000), { width: 4000 })).rejects.toMatchObject({ code: 'TOO_LARGE' });
  });

  test('a damaged picture gives a thumbnail or a clear error', async () => {
    const formats = ['jpeg', 'png', 'gif', 'webp'] as const;
    const samples = [...(await Promise.all(formats.map((format) => picture(40, 30, format)))), ico([8, iconBitmap(8)])];
    const edits = fc.array(fc.tuple(fc.nat(200), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const check = fc.asyncProperty(fc.constantFrom(...samples), edits, async (sample, changes) => {
      const data = Buffer.from(sample);
      for (const [at, value] of changes) data[at % data.length] = value;
      const outcome = await resize(data, { width: 20 }).then(
        ({ width }) => width,
        ({ code }) => code,
      );
      expect([20, 'NO_IMAGE', 'TOO_LARGE']).toContain(outcome);
    });
    await fc.assert(check, { seed: 4, numRuns: 300 });
  });
});

describe('placeholder', () => {
  test('has the dominant colour and a ThumbHash of the picture', async () => {
    const mostlyBlue = await withPatch(400, 200, await picture(100, 200), 0);
    const { color, placeholder } = await makePlaceholder(await mostlyBlue.png().toBuffer(), limits, never);
    expect(color).toBe('#1e3cdc');
    const { r, g, b } = thumbHashToAverageRGBA(Buffer.from(placeholder, 'base64'));
    expect(isNear([r * 255, g * 255, b * 255], [78, 53, 173])).toBe(true);
  });

  test('leaves out transparent pixels, and takes grey and very thin pictures', async () => {
    const logo = svg('width="64" height="64"', '<rect width="16" height="16" fill="#dc1e1e"/>');
    const grey = await canvas(3000, 2, [90, 90, 90]).toColourspace('b-w').png().toBuffer();
    expect((await makePlaceholder(logo, limits, never)).color).toBe('#dc1e1e');
    expect((await makePlaceholder(grey, limits, never)).color).toBe('#5a5a5a');
  });
});
