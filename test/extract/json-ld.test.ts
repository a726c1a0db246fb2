import { expect, test } from 'vitest';
import { jsonLd, meta, read, URL_OF_PAGE } from './pages.js';

const ARTICLE = { '@type': 'NewsArticle', headline: 'Right', author: { name: 'Ann Lee' }, datePublished: '2023-07-14' };
const RIGHT = { title: 'Right', author: 'Ann Lee', published: '2023-07-14' };
const WRONG = { name: 'Wrong', author: { name: 'Bob Ray' }, datePublished: '2001-01-01' };
const JSON_TEXT = JSON.stringify(ARTICLE);
const block = (text: string) => `<script type="application/ld+json">${text}</script>`;

test.each([
  ['after other blocks', jsonLd({ '@type': 'BreadcrumbList', ...WRONG }) + jsonLd(ARTICLE)],
  ['in an array', jsonLd([{ '@type': 'Organization', ...WRONG }, ARTICLE])],
  ['beside a comment', jsonLd({ '@graph': [{ '@type': 'Comment', headline: 'Wrong', ...WRONG }, ARTICLE] })],
  ['beside a video in it', jsonLd({ '@type': 'VideoObject', ...WRONG }) + jsonLd(ARTICLE)],
  ['beside a list', jsonLd([{ '@type': 'ItemList', itemListElement: [{ '@type': 'Article', ...WRONG }] }, ARTICLE])],
  [
    'beside a related article',
    jsonLd([
      { '@type': 'Article', ...WRONG },
      { ...ARTICLE, mainEntityOfPage: URL_OF_PAGE },
    ]),
  ],
  ['as a page’s main entity', jsonLd({ '@type': 'WebPage', mainEntity: ARTICLE })],
  ['as a subtype', jsonLd({ ...ARTICLE, '@type': ['Thing', 'https://schema.org/LiveBlogPosting'] })],
  ['under an odd type', jsonLd({ ...ARTICLE, '@type': 'Story' })],
  ['repeated by three plug-ins', jsonLd([ARTICLE, ARTICLE, ARTICLE])],
  ['with value objects', jsonLd({ ...ARTICLE, headline: { '@value': 'Right' } })],
  ['in CDATA', block(`//<![CDATA[\n${JSON_TEXT}\n//]]>`)],
  ['in a comment', block(`<!-- ${JSON_TEXT} -->`)],
  [
    'through references',
    jsonLd({ '@graph': [{ ...ARTICLE, author: { '@id': '#ann' } }] }) +
      jsonLd({ '@type': 'Person', '@id': '#ann', name: 'Ann Lee' }),
  ],
])('the main entity is found %s', (_, head) => {
  expect(read(head)).toMatchObject({ ...RIGHT, warnings: [] });
});

test.each([
  ['a raw newline', block(JSON_TEXT.replace('Ann Lee', 'Ann\nLee')), 'repaired'],
  ['a trailing comma', block(JSON_TEXT.replace(/}$/, ',}')), 'repaired'],
  ['escaped quotes', block(JSON_TEXT.replaceAll('"', '&quot;')), 'repaired'],
  ['a block beyond repair', block('{"a": }}{:[') + jsonLd(ARTICLE), 'skipped'],
  ['a block cut short', block('{"@type": "Article", "headline": "Wro') + jsonLd(ARTICLE), 'repaired'],
])('%s costs only a warning', (_, head, outcome) => {
  const warning = { code: 'BROKEN_JSON_LD', message: `JSON-LD block 1 is not valid JSON and was ${outcome}.` };
  expect(read(head)).toMatchObject({ ...RIGHT, warnings: [warning] });
});

test('the articles of a listing are not the page', () => {
  const teasers = ['One', 'Two', 'Three'].map((headline) => ({ ...ARTICLE, headline }));
  expect(read(`<title>Latest</title>${jsonLd(teasers)}`)).toMatchObject({
    title: 'Latest',
    author: null,
    published: null,
  });
});

test('a video in an article is not the page', () => {
  const head = meta('og:type', 'article') + meta('og:title', 'Story') + jsonLd({ '@type': 'VideoObject', ...WRONG });
  expect(read(head)).toMatchObject({ author: null, published: null });
});

test('values of the wrong type are passed over', () => {
  const head = jsonLd({ '@type': 'Article', headline: {}, author: [null, true], image: [[]], datePublished: false });
  expect(read(`${head}<title>Right</title>`)).toMatchObject({
    title: 'Right',
    author: null,
    image: null,
    published: null,
  });
});
