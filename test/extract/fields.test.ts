import { describe, expect, test } from 'vitest';
import { extract } from '../../src/extract/index.js';
import { analyzePage } from '../../src/extract/reader.js';
import type { FieldName } from '../../src/types.js';
import { HEADLINE, html, jsonLd, meta, PROSE, read, SENTENCE, story, URL_OF_PAGE } from './pages.js';

const article = (properties: object) => jsonLd({ '@type': 'NewsArticle', ...properties });
const item = (inside: string) => `<div itemscope itemtype="https://schema.org/Article">${inside}</div>`;
const resource = (inside: string) => `<div vocab="https://schema.org/" typeof="Article">${inside}</div>`;
const picture = (name: string) => `https://example.com/${name}.jpg`;

/** For each field, its sources from first to last: the source, the markup and the value. */
const LADDERS: Partial<Record<FieldName, [string, string, unknown][]>> = {
  title: [
    ['og:title', meta('og:title', 'One'), 'One'],
    ['twitter:title', meta('twitter:title', 'Two'), 'Two'],
    ['jsonld:headline', article({ headline: 'Three' }), 'Three'],
    ['microdata:headline', item('<b itemprop="headline">Four</b>'), 'Four'],
    ['rdfa:headline', resource('<b property="headline">Five</b>'), 'Five'],
    ['meta:citation_title', meta('citation_title', 'Six'), 'Six'],
    ['dc:title', meta('DC.Title', 'Seven'), 'Seven'],
    ['html:title', '<title>Eight</title>', 'Eight'],
    ['html:h1', '<h1>Nine</h1>', 'Nine'],
  ],
  description: [
    ['og:description', meta('og:description', 'One'), 'One'],
    ['twitter:description', meta('twitter:description', 'Two'), 'Two'],
    ['jsonld:description', article({ description: 'Three' }), 'Three'],
    ['microdata:description', item('<meta itemprop="description" content="Four">'), 'Four'],
    ['rdfa:description', resource('<b property="description">Five</b>'), 'Five'],
    ['meta:description', meta('description', 'Six'), 'Six'],
    ['dc:description', meta('dcterms.description', 'Seven'), 'Seven'],
    ['html:p', PROSE, SENTENCE],
  ],
  image: [
    ['og:image', meta('og:image', '/1.jpg'), picture('1')],
    ['twitter:image', meta('twitter:image', '/2.jpg'), picture('2')],
    ['jsonld:image', article({ image: [{ '@type': 'ImageObject', url: '/3.jpg' }] }), picture('3')],
    ['microdata:image', item('<link itemprop="image" href="/4.jpg">'), picture('4')],
    ['link:image_src', '<link rel="image_src" href="/5.jpg">', picture('5')],
    ['meta:thumbnail', meta('thumbnail', '/6.jpg'), picture('6')],
    ['html:img', '<img src="/7.jpg">', picture('7')],
  ],
  siteName: [
    ['og:site_name', meta('og:site_name', 'One'), 'One'],
    ['jsonld:publisher', article({ publisher: { '@type': 'Organization', name: 'Two' } }), 'Two'],
    ['jsonld:WebSite', jsonLd({ '@type': 'WebSite', name: 'Three' }), 'Three'],
    ['meta:application-name', meta('application-name', 'Four'), 'Four'],
    ['html:title', '<title>A story | The Example</title>', 'The Example'],
    ['html:logo', '<a href="/"><img src="/l.png" alt="Example logo"></a>', 'Example'],
  ],
  author: [
    ['jsonld:author', article({ author: { name: 'Ann One' } }), 'Ann One'],
    ['microdata:author', item('<b itemprop="author">Ann Two</b>'), 'Ann Two'],
    ['rdfa:author', resource('<b property="author">Ann Three</b>'), 'Ann Three'],
    ['meta:citation_author', meta('citation_author', 'Four, Ann'), 'Ann Four'],
    ['article:author', meta('article:author', 'Ann Five'), 'Ann Five'],
    ['meta:author', meta('author', 'Ann Six'), 'Ann Six'],
    ['meta:sailthru.author', meta('sailthru.author', 'Ann Seven'), 'Ann Seven'],
    ['dc:creator', meta('dc.creator', 'Ann Eight'), 'Ann Eight'],
    ['meta:parsely-page', meta('parsely-page', '{&quot;author&quot;:&quot;Ann Nine&quot;}'), 'Ann Nine'],
    ['twitter:data1', meta('twitter:label1', 'Written by') + meta('twitter:data1', 'Ann Ten'), 'Ann Ten'],
    ['og:title', meta('og:title', 'Ann Eleven (@ann) on Chirp'), 'Ann Eleven'],
    ['meta:cms:authors', meta('cms:authors', 'Ann Twelve'), 'Ann Twelve'],
    ['html:byline', '<p class="byline">By Ann Last</p>', 'Ann Last'],
  ],
  published: [
    ['jsonld:datePublished', article({ datePublished: '2023-01-01' }), '2023-01-01'],
    ['article:published_time', meta('article:published_time', '2023-01-02'), '2023-01-02'],
    ['microdata:datePublished', item('<meta itemprop="datePublished" content="2023-01-03">'), '2023-01-03'],
    ['rdfa:dc:date', '<span property="dc:date" content="2023-01-04"></span>', '2023-01-04'],
    ['meta:citation_date', meta('citation_date', '2023/01/05'), '2023-01-05'],
    ['dc:date', meta('DC.date', '2023-01-06'), '2023-01-06'],
    ['meta:cms:first-published', meta('cms:first-published', '20230107'), '2023-01-07'],
    ['html:time', '<time datetime="2023-01-08">Sunday</time>', '2023-01-08'],
    ['html:date', '<div>9 January 2023</div>', '2023-01-09'],
  ],
  type: [
    ['og:type', meta('og:type', 'Video.Movie'), 'video.movie'],
    ['jsonld:@type', jsonLd({ '@type': 'Product', name: 'Kettle' }), 'product'],
    ['microdata:@type', item('<b itemprop="headline">News</b>'), 'article'],
  ],
  lang: [
    ['html:lang', '<html lang="PT-br">', 'pt-BR'],
    ['og:locale', meta('og:locale', 'de_AT'), 'de-AT'],
    ['jsonld:inLanguage', article({ headline: 'News', inLanguage: 'zh-hant' }), 'zh-Hant'],
    ['meta:content-language', '<meta http-equiv="Content-Language" content="fr, en">', 'fr'],
  ],
  canonical: [
    ['link:canonical', '<link rel="canonical" href="/one">', 'https://example.com/one'],
    ['og:url', meta('og:url', '/two'), 'https://example.com/two'],
  ],
};

describe.each(Object.entries(LADDERS))('%s', (field, ladder) => {
  test.each(ladder.map(([source, , value], rung) => ({ source, value, rung })))(
    '$source wins over all that follow it, wherever they stand',
    ({ source, value, rung }) => {
      const markup = ladder.slice(rung).map(([, tags]) => tags);
      for (const page of [markup.join(''), markup.toReversed().join('')]) {
        expect(extract(page, { url: URL_OF_PAGE })).toMatchObject({ [field]: value, sources: { [field]: source } });
      }
    },
  );
});

describe('title', () => {
  test.each([
    [`${HEADLINE} | Example`, '', HEADLINE],
    [`Example News » ${HEADLINE}`, '', HEADLINE],
    [`${HEADLINE} - Local - Daily Post`, `<h1>${HEADLINE}</h1>`, HEADLINE],
    [`${HEADLINE} : Harbour Blog`, `<h1><a href="/">Harbour Blog</a></h1><h2>${HEADLINE}</h2>`, HEADLINE],
    [`Sea Blog: ${HEADLINE}`, `<h2>${HEADLINE}</h2>`, HEADLINE],
    ['The harbour reopens after a ...', `<h1>${HEADLINE}</h1>`, HEADLINE],
    ['Example', `<h1>${HEADLINE}</h1>${PROSE}${PROSE}`, HEADLINE],
    ['News - Example', `<h1>${HEADLINE}</h1>${PROSE}${PROSE}`, HEADLINE],
    ['Untitled Document', `<h1>${HEADLINE}</h1>`, HEADLINE],
    ['Steel kettle: Example.com: Kitchen', '', 'Steel kettle'],
    ['Paris - Roubaix in the rain', '<h1>Results</h1>', 'Paris - Roubaix in the rain'],
  ])('%s', (title, body, expected) => {
    expect(read(`<title>${title}</title>`, body).title).toBe(expected);
  });

  test('a wiki’s name is its title, not the summary in its headline', () => {
    const head = `<title>Harbour - Wiki</title>${article({ name: 'Harbour', headline: 'sheltered body of water' })}`;
    expect(read(head).title).toBe('Harbour');
  });
});

test('English gives way where the language and the locale disagree', () => {
  expect(read(meta('og:locale', 'fr_FR'), '', 'en').lang).toBe('fr-FR');
  expect(read(meta('og:locale', 'en_US'), '', 'de').lang).toBe('de');
});

test.each([
  '<div class="cookie-banner"><p>By going on you agree to all the terms that we have set out here.</p></div>',
  '<p>This website uses cookies so that we can give you the best experience.</p>',
  '<p>Posted on 3 May 2023 by Ann Lee in the category of local affairs.</p>',
  '<figure><figcaption><p>The ferry at the quay, seen from the top of the old lighthouse.</p></figcaption></figure>',
  '<p><a href="/a">An earlier story about the harbour, and another about the ferry.</a></p>',
  '<p>Share this</p>',
])('the first real paragraph is not %s', (decoy) => {
  expect(story(decoy).description).toBe(SENTENCE);
});

describe('pictures', () => {
  test.each([
    '<img src="data:image/gif;base64,AAAA" data-src="/main.jpg">',
    '<img src="/small.jpg" srcset="/small.jpg 320w,/main.jpg 1200w, /mid.jpg 640w">',
    '<img src="/blank.gif"><noscript><img src="/main.jpg"></noscript>',
    '<img src="/logo.png"><img src="/t.jpg" width="1" height="1"><img class="avatar" src="/a.jpg"><img src="/main.jpg">',
    '<noscript><img src="https://stats.example.net/id/7"></noscript><aside><img src="/a.jpg"></aside><img src="/main.jpg">',
    '<video poster="/main.jpg"></video>',
  ])('%s', (markup) => {
    expect(story(markup).image).toBe(picture('main'));
  });

  test('each og:image keeps its own properties, and every candidate is offered once', () => {
    const head = [
      meta('og:image', '/1.jpg') + meta('og:image:width', '1200') + meta('og:image:alt', 'A ferry'),
      meta('og:image', '/2.jpg') + meta('og:image:height', '300') + meta('og:image:type', 'image/jpeg'),
      meta('twitter:image', '/1.jpg'),
    ];
    const { metadata, images } = analyzePage(html(head.join(''), '<img src="/3.jpg">'), { url: URL_OF_PAGE });
    expect(metadata.imageInfo).toEqual({ width: 1200, height: null, type: null, alt: 'A ferry' });
    expect(images).toMatchObject([
      { url: picture('1') },
      { url: picture('2'), width: null, height: 300, type: 'image/jpeg' },
      { url: picture('3'), source: 'html:img' },
    ]);
  });
});

test('icons come best first, with the manifest and the JSON oEmbed address', () => {
  const head = `<link rel="shortcut icon" href="/a.ico"><link rel="icon" sizes="32x32" href="/b.png">
    <link rel="apple-touch-icon" href="/c.png"><link rel="mask-icon" href="/d.svg"><link rel="manifest" href="/m">
    <link rel="alternate" type="text/xml+oembed" href="/x"><link rel="alternate" type="application/json+oembed" href="/j">`;
  const { icons, manifest, oembed, metadata } = analyzePage(head, { url: URL_OF_PAGE });
  expect(icons.map(({ url }) => new URL(url).pathname)).toEqual(['/c.png', '/b.png', '/a.ico']);
  expect([manifest, oembed]).toEqual(['https://example.com/m', 'https://example.com/j']);
  expect(metadata.sources.favicon).toBe('link:apple-touch-icon');
});

test.each([
  [meta('og:video', 'https://example.com/e') + meta('og:video:width', '640'), { type: 'video', width: 640 }],
  [meta('og:type', 'music.song') + meta('twitter:player', 'https://example.com/e'), { type: 'audio' }],
  [jsonLd({ '@type': 'VideoObject', name: 'Ferry', embedUrl: 'https://example.com/e' }), { type: 'video' }],
  [meta('og:video', 'http://example.com/e'), null],
  [meta('og:video', 'https://example.com/e.mp4'), null],
])('embed of %s', (head, embed) => {
  expect(read(head).embed).toEqual(embed && expect.objectContaining({ ...embed, url: 'https://example.com/e' }));
});

test.each([
  [
    meta('product:price:amount', '1.299,50') + meta('product:price:currency', 'eur') + meta('og:availability', 'oos'),
    { price: 1299.5, currency: 'EUR', availability: 'OutOfStock' },
  ],
  [
    jsonLd({
      '@type': 'Product',
      name: 'Kettle',
      offers: [{ lowPrice: 20, priceCurrency: 'USD', availability: 'https://schema.org/InStock' }],
    }),
    { price: 20, currency: 'USD', availability: 'InStock' },
  ],
  [
    `<div itemscope itemtype="https://schema.org/Product"><b itemprop="name">Kettle</b>
      <div itemprop="offers" itemscope><b itemprop="price">$1,299</b></div></div>`,
    { price: 1299, currency: null, availability: null },
  ],
])('product of %s', (markup, product) => {
  expect(extract(markup)).toMatchObject({
    product,
    sources: { product: expect.stringMatching(/^(og|jsonld|microdata):/) },
  });
});

test('robots directives for everybody are reported and not applied', () => {
  const head = `${meta('robots', 'NoSnippet, max-image-preview: none')}${meta('googlebot', 'noindex')}`;
  expect(read(head + meta('description', 'Text'))).toMatchObject({
    robots: ['nosnippet', 'max-image-preview:none'],
    description: 'Text',
  });
});
