import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { decodeHTMLAttribute } from 'entities/decode';
import fc from 'fast-check';
import { type Token, Tokenizer, TokenizerMode } from 'parse5';
import { expect, test } from 'vitest';
import { Scanner } from '../../src/extract/html/scanner.js';
import { metadataPage, tagSoup } from './generated-pages.js';

const CORPUS = new URL('../../../shared/corpus/pages/', import.meta.url);
/** The scanner keeps this much of a tag. */
const MAX_TAG_LENGTH = 64 * 1024;

const MODES = new Map<string, Tokenizer['state']>([
  ['script', TokenizerMode.SCRIPT_DATA],
  ...['title', 'textarea'].map((name) => [name, TokenizerMode.RCDATA] as const),
  ...['style', 'iframe', 'noembed', 'noframes', 'xmp'].map((name) => [name, TokenizerMode.RAWTEXT] as const),
]);

interface Seen {
  name: string;
  attributes: [string, string | undefined][];
}

/** The tags of parse5's tokenizer, switched between modes as its parser would, but with `<script/>` closed. */
function referenceTags(source: string): Seen[] {
  const tags: Seen[] = [];
  const skip = () => undefined;
  const tokenizer: Tokenizer = new Tokenizer(
    {},
    {
      onStartTag({ tagName, attrs, selfClosing }: Token.TagToken) {
        tags.push({ name: tagName, attributes: attrs.map(({ name, value }) => [name, value]) });
        if (!selfClosing) tokenizer.state = MODES.get(tagName) ?? TokenizerMode.DATA;
      },
      onEndTag: ({ tagName }) => tags.push({ name: `/${tagName}`, attributes: [] }),
      onComment: skip,
      onDoctype: skip,
      onEof: skip,
      onCharacter: skip,
      onNullCharacter: skip,
      onWhitespaceCharacter: skip,
    },
  );
  tokenizer.write(source, true);
  return tags.map((tag) => ({ ...tag, name: tag.name.slice(0, 60) }));
}

/** Both read the bytes as Latin-1, so that no decoding stands between them. */
function expectSameTags(bytes: Buffer) {
  const expected = referenceTags(bytes.toString('latin1'));
  const found: Seen[] = [];
  const text = (value: Uint8Array | undefined) =>
    value && decodeHTMLAttribute(Buffer.from(value).toString('latin1').replace(/\r\n?/g, '\n'));
  new Scanner({
    isDone: false,
    open(tag) {
      const reference = expected[found.length]?.attributes ?? [];
      const isCut = tag.end - tag.start === MAX_TAG_LENGTH;
      const attributes = isCut ? reference : reference.map(([name]) => [name, text(tag.value(name))]);
      found.push({ name: tag.kind.name.slice(0, 60), attributes: attributes as Seen['attributes'] });
    },
    close: ({ name }) => found.push({ name: `/${name}`.slice(0, 60), attributes: [] }),
    text: () => undefined,
    rawText: () => undefined,
  }).write(bytes);
  // Comparing as text first is far quicker on a large page.
  if (JSON.stringify(found) !== JSON.stringify(expected)) expect(found).toEqual(expected);
  return found.length;
}

test('the scanner finds the tags and attributes that parse5 finds, on generated pages', () => {
  let tags = 0;
  fc.assert(
    fc.property(fc.oneof({ arbitrary: tagSoup, weight: 9 }, metadataPage), (source) => {
      tags += expectSameTags(Buffer.from(source));
    }),
    { seed: 3, numRuns: 4000 },
  );
  expect(tags).toBeGreaterThan(5000);
});

test.skipIf(!existsSync(CORPUS))(
  'and on the saved pages of the corpus',
  () => {
    const counts = readdirSync(CORPUS).map((name) => expectSameTags(gunzipSync(readFileSync(new URL(name, CORPUS)))));
    expect(Math.min(...counts)).toBeGreaterThan(0);
  },
  300_000,
);
