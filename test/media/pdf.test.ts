import { execFile } from 'node:child_process';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { createDeflate } from 'node:zlib';
import { degrees, PDFName } from 'pdf-lib';
import { expect, test } from 'vitest';
import { cleanInfo } from '../../src/media/pdf/info.js';
import { readPdf } from '../../src/media/pdf.js';
import { BLUE, encryptedPdf, pdf, pixelAt, svg } from '../support/pictures.js';

const never = new AbortController().signal;
const noInfo = { Title: '', Author: '', Subject: '', CreationDate: '', ModDate: '' };

/** A PDF whose first page is drawn by `part`, repeated. */
async function pdfRepeating(part: Buffer, times: number) {
  const content = await buffer(Readable.from(Array(times).fill(part)).pipe(createDeflate({ level: 1 })));
  return pdf({
    edit(document) {
      const stream = document.context.register(document.context.stream(content, { Filter: 'FlateDecode' }));
      document.getPage(0).node.set(PDFName.of('Contents'), stream);
    },
  });
}

test('reads the metadata and counts the pages', async () => {
  const data = await pdf({
    pages: 3,
    edit(document) {
      document.setTitle('Bericht über 東京 🗼');
      document.setAuthor('Ann Lee; Bo Chen');
      document.setSubject('The year\nin figures');
      document.setCreationDate(new Date('2023-07-14T10:30:00Z'));
    },
  });
  expect(await readPdf(data, {}, never)).toEqual({
    title: 'Bericht über 東京 🗼',
    author: 'Ann Lee, Bo Chen',
    description: 'The year in figures',
    published: '2023-07-14T10:30:00Z',
    modified: null,
    pages: 3,
    picture: null,
  });
});

test('draws the first page on white', async () => {
  const { picture } = await readPdf(await pdf({ pages: 2 }), { renderWidth: 300 }, never);
  expect(picture).toMatchObject({ type: 'image/png', width: 300, height: 400 });
  expect(await pixelAt(picture.data, 150, 50)).toEqual([...BLUE, 255]);
  expect(await pixelAt(picture.data, 150, 350)).toEqual([255, 255, 255, 255]);
});

test('turns a turned page, and draws only the top of an endless one', async () => {
  const heightOf = async (edit) => (await readPdf(await pdf({ edit }), { renderWidth: 400 }, never)).picture.height;
  expect(await heightOf((document) => document.getPage(0).setRotation(degrees(90)))).toBe(300);
  expect(await heightOf((document) => document.getPage(0).setSize(10, 14_000))).toBe(1600);
});

test.each([
  ['D:20230714', '2023-07-14'],
  ["D:20230714103005+02'00'", '2023-07-14T10:30:05+02:00'],
  ["D:20230714103005Z00'00'", '2023-07-14T10:30:05Z'],
  ['20230714103005', '2023-07-14T10:30:05'],
  ['D:20230714993005', '2023-07-14'],
  ['D:20230230', null],
  ['D:00000101000000Z', null],
  ['last Friday', null],
])('the date %s', (CreationDate, expected) => {
  expect(cleanInfo({ ...noInfo, CreationDate }).published).toBe(expected);
});

test.each(['Untitled', 'Microsoft Word - draft3.docx', ' \0 '])('%j is no title', (Title) => {
  expect(cleanInfo({ ...noInfo, Title }).title).toBeNull();
});

test.each([
  ['empty', Buffer.alloc(0), /damaged/],
  ['cut short', (await pdf()).subarray(0, 200), /damaged/],
  ['encrypted', await encryptedPdf(), /encrypted/],
])('one that is %s is NO_IMAGE', async (_name, data, message) => {
  await expect(readPdf(data, {}, never)).rejects.toMatchObject({
    code: 'NO_IMAGE',
    message: expect.stringMatching(message),
  });
});

test('one that inflates past the memory limit is TOO_LARGE', async () => {
  const bomb = await pdfRepeating(Buffer.alloc(1_000_000, ' '), 450);
  await expect(readPdf(bomb, { renderWidth: 100 }, never)).rejects.toMatchObject({ code: 'TOO_LARGE' });
});

test('one that would draw for minutes is stopped, and frees its place', async () => {
  const slow = await pdfRepeating(Buffer.from('0 0 m 600 9 l 590 800 l 9 790 l f\n'.repeat(1000)), 100);
  const attempts = [1, 2, 3].map(() =>
    readPdf(slow, { renderWidth: 2000 }, AbortSignal.timeout(700)).catch(({ name }) => name),
  );
  expect(await Promise.all(attempts)).toEqual(Array(3).fill('TimeoutError'));
  expect((await readPdf(await pdf(), {}, never)).pages).toBe(1);
});

test('the built modules hold a process open while they work, and no longer', async () => {
  const script = `
    const { readPdf } = await import('#dist/media/pdf.js');
    const { resizePicture } = await import('#dist/media/resize.js');
    const [pdf, svg] = process.argv.slice(1).map((text) => Buffer.from(text, 'base64'));
    const { signal } = new AbortController();
    for (const width of [10, 20]) {
      console.log((await readPdf(pdf, {}, signal)).pages, (await resizePicture(svg, { width }, {}, signal)).width);
    }
    setTimeout(() => console.log('still running'), 4000).unref();`;
  const files = [await pdf(), svg('width="9" height="9"')].map((data) => data.toString('base64'));
  const output = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script, ...files]);
  expect(output).toEqual({ stdout: '1 10\n1 20\n', stderr: '' });
});
