import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvRow } from '../../src/cli/csv-output.js';
import { rowsOf } from '../../src/cli/input/rows.js';
import { readUrlList } from '../../src/cli/input/url-list.js';
import { failureOf, testFolder } from '../support/harness.js';

const [A, B] = ['https://a.test/x?p=1&q=2', 'https://b.test/ü'];

async function read(content: string | Buffer, column?: string) {
  const path = join(await testFolder(), 'input');
  await writeFile(path, content);
  return readUrlList(path, column);
}

const FILES = {
  'a plain list': `${A}\n${B}`,
  'a list with a title, comments and blanks': `My links\n\n# first\n  ${A}  \n\n- ${B}\n`,
  'one column with a heading': `URL\n${A}\n${B}\n`,
  CSV: `name,url,note\n"One, two",${A},"a ""b""\nc"\nThree,"${B}",\n`,
  'CSV under a title, with empty rows': `Export of May,,\n,,\nName,Link,Image\nOne,${A},https://i.test/1\n,,\nTwo,${B},https://i.test/2\n`,
  'CSV whose picture column comes first': `image_url,url\nhttps://i.test/1,${A}\nhttps://i.test/2,${B}\n`,
  'CSV with a foreign heading': `Titel;Seite\nEins;${A}\nZwei;${B}\n`,
  'CSV with a separator line': `sep=;\nurl;n\n${A};1,5\n${B};2,5\n`,
  'CSV without a heading': `${A},First\n${B},Second\n`,
  'CSV with a quote that is never closed': `name,url\n"One,${A}\n"Two",${B}\n`,
  'CSV whose Address is a street': `Address,Homepage\n1 Main St,${A}\n2 Main St,${B}\n`,
  'CSV with a stray NUL': `name,url\nO\0ne,${A}\nTwo,${B}\n`,
  TSV: `id\turl\n1\t${A}\n2\t${B}\n`,
  bookmarks: `<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<DL><p>\n<DT><A HREF="${A.replace('&', '&amp;')}" ICON="data:x">a</A>\n<DT><A HREF="place:x">s</A>\n<DT><A ADD_DATE="1" HREF="${B}">b</A></DL>`,
  'bookmarks as JSON': JSON.stringify({ roots: { children: [{ url: A }, { name: 'url', uri: B }] } }, null, 1),
};

const SAVED = {
  utf8: (text) => Buffer.from(text),
  'a BOM and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE with no BOM': (text) => Buffer.from(text, 'utf16le').swap16(),
  'windows-1252': (text) => Buffer.from(text, 'latin1'),
};

test.each(Object.entries(FILES))('%s reads the same however it is saved', async (_name, text) => {
  for (const [how, save] of Object.entries(SAVED)) expect([how, (await read(save(text))).urls]).toEqual([how, [A, B]]);
});

test.each([
  [['https://maps.test/@1.5,2.5,3z', 'https://maps.test/@4.5,5.5,6z']],
  [['https://news.test/0,1518,1,00.html', A]],
  [['https://wiki.test/Washington,_D.C.']],
  [['https://a.test/p;jsessionid=1', 'https://a.test/q;jsessionid=2']],
])('a list is not cut at the commas of %j', async (urls) => {
  expect((await read(urls.join('\n'))).urls).toEqual(urls);
});

test('a bad line keeps its place and its number', async () => {
  expect(await read(`${A}\n\nnot a url\n${B}`)).toMatchObject({ urls: [A, 'not a url', B], lines: [1, 3, 4] });
  expect(await read(`note,url\n"two\nlines",${A}\nempty,\n`)).toMatchObject({ urls: [A, ''], lines: [2, 4] });
});

test('what was guessed is said, and --column overrules it', async () => {
  const table = `${A},${B}\n${A},${B}\n`;
  expect((await read(table)).notes).toEqual([expect.stringContaining('column 1')]);
  expect((await read(table, '2')).urls).toEqual([B, B]);
  expect((await read(table, 'none')).urls).toEqual([`${A},${B}`, `${A},${B}`]);
  expect((await read(`url,Mirror\n${A},${B}`, 'mirror')).urls).toEqual([B]);
  expect((await failureOf(read(table, 'nope'))).message).toContain('--column nope');
  expect((await read(Buffer.from(B, 'latin1'))).notes).toEqual([expect.stringContaining('windows-1252')]);
});

test('a table with only its heading has no URLs', async () => {
  expect(await read('name,url\n')).toMatchObject({ urls: [], notes: [expect.stringContaining('no URLs')] });
});

test('a workbook is refused with the remedy', async () => {
  expect((await failureOf(read(Buffer.from('504b030414000600', 'hex')))).message).toContain('Save the list as CSV');
});

test('any text is read or refused, never a crash', async () => {
  const piece = fc.constantFrom(
    A,
    'url',
    ',',
    ';',
    '\t',
    '"',
    '""',
    '\n',
    '\r',
    ' ',
    '<a href=',
    '{"url":"',
    '\\',
    '#',
    '=',
  );
  const path = join(await testFolder(), 'input');
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 30 }), async (pieces) => {
    await writeFile(path, pieces.join(''));
    const { urls, lines } = await readUrlList(path, undefined);
    expect(lines).toHaveLength(urls.length);
    expect(lines).toEqual(lines.toSorted((one, other) => one - other));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a page's text stays one inert cell in CSV", () => {
  const text = fc.string({ unit: fc.constantFrom('=', '+', '-', '@', '"', ',', ';', '\n', '\t', '\r', ' ', 'a') });
  const property = fc.property(text, (title) => {
    const [row, ...more] = rowsOf(csvRow({ url: A, preview: { title, status: 200 } }), ',');
    expect([row.cells.length, more]).toEqual([15, []]);
    expect(row.cells[1]).not.toMatch(/^[=+\-@]|;\s*[=+@]/);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
