import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
import { expect, test } from 'vitest';
import { extract } from '../../src/extract/index.js';
import { bytesOf, stream } from './pages.js';

const MULTI_BYTE = ['shift_jis', 'euc-jp', 'iso-2022-jp', 'gbk', 'big5', 'euc-kr'];
const RUSSIAN = 'Гавань снова открыта после долгой зимы, и первый паром вышел в море на рассвете';
const JAPANESE = '長い冬のあと、港がふたたび開かれ、最初のフェリーが夜明けに出航しました。表示';

function encode(text: string, encoding: string): Uint8Array {
  if (encoding === 'utf-8') return bytesOf(text);
  if (encoding === 'utf-16le') return new Uint8Array(Buffer.from(text, 'utf16le'));
  if (encoding === 'utf-16be') return new Uint8Array(Buffer.from(text, 'utf16le').swap16());
  const create = MULTI_BYTE.includes(encoding) ? createMultibyteEncoder : createSinglebyteEncoder;
  return new Uint8Array(create(encoding)(text));
}

test.each([
  ['windows-1252', '“Café” – 5 €'],
  ['iso-8859-2', 'Łódź żółć'],
  ['windows-1251', RUSSIAN],
  ['koi8-r', RUSSIAN],
  ['windows-1256', 'افتتاح الميناء'],
  ['shift_jis', JAPANESE],
  ['euc-jp', JAPANESE],
  ['iso-2022-jp', JAPANESE],
  ['gbk', '港口重新开放 €'],
  ['big5', '港口重新開放 許功蓋'],
  ['euc-kr', '항구가 다시 열렸다 똠'],
])('%s is decoded, by header or by tag, whole or byte by byte', (encoding, title) => {
  const tagged = encode(`<meta charset="${encoding}"><title>${title}</title>`, encoding);
  const contentType = `text/html; charset="${encoding.toUpperCase()}"`;
  expect(extract(tagged)).toMatchObject({ title, encoding });
  expect(stream(tagged, [1], {}).metadata).toMatchObject({ title, encoding });
  expect(extract(encode(`<title>${title}</title>`, encoding), { contentType })).toMatchObject({ title, encoding });
});

const TITLE = `<title>${RUSSIAN}</title>`;

test.each([
  ['a BOM over the header', 'utf-8', `\ufeff<meta charset=koi8-r>${TITLE}`, 'koi8-r'],
  ['a UTF-16 BOM', 'utf-16be', `\ufeff${TITLE}`, 'utf-8'],
  ['UTF-16 without a BOM', 'utf-16le', TITLE, ''],
  ['the header over the tag', 'koi8-r', `<meta charset=windows-1251>${TITLE}`, 'koi8-r'],
  ['the tag after an unknown header', 'koi8-r', `<meta charset=koi8-r>${TITLE}`, 'nonsense'],
  ['a tag after an unknown one', 'koi8-r', `<meta charset=nonsense><meta charset=koi8-r>${TITLE}`, ''],
  ['http-equiv', 'ibm866', `<meta http-equiv=Content-Type content="text/html; charset=cp866">${TITLE}`, ''],
  ['a late tag', 'ibm866', `${TITLE}<!--${' '.repeat(5000)}--><meta charset=ibm866>`, ''],
  ['a tag that a script writes', 'ibm866', `<script>document.write('<meta charset="ibm866">')</script>${TITLE}`, ''],
  ['UTF-8 under a legacy label', 'utf-8', `<meta charset=windows-1251>${TITLE}`, 'iso-8859-1'],
  ['UTF-8 under a UTF-16 label', 'utf-8', `<meta charset=utf-16>${TITLE}`, ''],
  ['the tag where the bytes contradict the header', 'ibm866', `<meta charset=ibm866>${TITLE}`, 'utf-8'],
  ['a guess where the bytes contradict the tag', 'windows-1251', `<meta charset=utf-8>${TITLE}`, ''],
  ['undeclared UTF-8', 'utf-8', TITLE, ''],
  ['an undeclared legacy encoding', 'windows-1251', TITLE, ''],
])('%s', (_, encoding, source, header) => {
  const contentType = header ? `text/html; charset=${header}` : 'text/html';
  expect(extract(encode(source, encoding), { contentType })).toMatchObject({ title: RUSSIAN, encoding });
});

test.each([
  'Café',
  'Größere Häfen öffnen früh für Fähren, Bürger müssen Gebühren zahlen',
  'Ação é pão, não é só opção à mão',
])('undeclared Western text is windows-1252: %s', (title) => {
  expect(extract(encode(`<title>${title}</title>`, 'windows-1252'))).toMatchObject({ title, encoding: 'windows-1252' });
});

test('a string is taken as decoded, whatever it declares', () => {
  expect(extract('\ufeff<meta charset="shift_jis"><title>Café</title>').title).toBe('Café');
});
