import { describe, expect, test } from 'vitest';
import { extract, PreviewError } from '../../src/extract/index.js';
import { bytesOf, jsonLd, meta, read, URL_OF_PAGE } from './pages.js';

const titleOf = (source: string) => extract(source, { url: URL_OF_PAGE }).title;

describe('tags are read however they are written', () => {
  test.each([
    '<meta name="og:title" content="Right">',
    '<META PROPERTY="OG:Title" CONTENT="Right">',
    '<meta property=og:title content=Right>',
    "<meta content='Right'\r\n\tproperty = 'og:title'/>",
    '<meta property="og:title"content="Right" content="Wrong">',
    '<meta name="title" property="og:title" content="Right">',
    '<meta property="twitter:title og:title" content="Right">',
    '<meta data-note="a > b" property="og:title" content="Right">',
    '<meta property="twitter:title" value="Right">',
    '<noscript><meta property="og:title" content="Right"></noscript>',
  ])('%s', (tag) => {
    expect(titleOf(`<title>Wrong</title>${tag}`)).toBe('Right');
  });
});

describe('what is not a tag of the page is ignored', () => {
  const wrong = meta('og:title', 'Wrong');
  test.each([
    meta('og:title', ''),
    meta('og:title', ' &nbsp; '),
    meta('og:title', '{{ title }}'),
    `<!-- ${wrong} -->`,
    `<script>document.write('${wrong}')</script>`,
    `<script><!-- <script></script> ${wrong} --></script>`,
    `<style>/* ${wrong} */</style>`,
    `<textarea>${wrong}</textarea>`,
    `<template><template></template><title>Wrong</title>${wrong}</template>`,
    '<svg><svg></svg><title>Wrong</title></svg>',
    '<title> </title>',
  ])('%s', (decoy) => {
    expect(titleOf(`${decoy}<title>Right</title>`)).toBe('Right');
  });
});

describe('late tags are found', () => {
  const right = meta('og:title', 'Right');
  test.each([
    ['after 700 KB of script', `<head><script>${'if (a<b) c();'.repeat(55_000)}</script>${right}</head>`],
    ['at the end of the body', `<head><title>Wrong</title></head><body>${'<p>Text</p>'.repeat(50_000)}${right}`],
    ['without </head>', `<head><title>Wrong</title><div>Text</div>${right}`],
    ['after </html>', `<html><title>Wrong</title></html>${right}`],
    ['after a flood of other tags', `${meta('tag', 'x').repeat(30_000)}${right}`],
  ])('%s', (_, source) => {
    expect(titleOf(source)).toBe('Right');
  });
});

describe('text comes out as a reader expects it', () => {
  test.each([
    ['Fish &amp; chips &mdash; &notin; &bigstar; &#x1F600;', 'Fish & chips — ∉ ★ 😀'],
    ['It&#146;s here', 'It’s here'],
    ['Tom &amp;amp; Jerry&amp;#39;s', "Tom & Jerry's"],
    ['  Two\n\tlines&nbsp;here ', 'Two lines here'],
    ['&lt;p&gt;Some &lt;b&gt;bold&lt;/b&gt; words&lt;/p&gt;', 'Some bold words'],
    ['The &lt;dialog&gt; element and Vec&lt;T&gt;', 'The <dialog> element and Vec<T>'],
    ['R&D at AT&T, a&copy=1', 'R&D at AT&T, a&copy=1'],
    ['Bell\u0007 and \u001b[0m\u202eoverride', 'Bell and [0moverride'],
  ])('%s', (written, shown) => {
    expect(read(meta('og:title', written)).title).toBe(shown);
  });

  test('in JSON-LD too', () => {
    expect(read(jsonLd({ '@type': 'Article', headline: 'Q&amp;A: it&#8217;s on' })).title).toBe('Q&A: it’s on');
  });

  test('a huge value is cut short', () => {
    const { description } = read(meta('og:description', 'word '.repeat(200_000)));
    expect(description).toMatch(/^(word ){190,200}word…$/);
  });
});

describe('addresses', () => {
  test.each([
    ['', 'a.jpg', 'https://example.com/news/a.jpg'],
    ['', ' /a b.jpg?x=1&amp;y=2 ', 'https://example.com/a%20b.jpg?x=1&y=2'],
    ['', '//cdn.example.net/a.jpg', 'https://cdn.example.net/a.jpg'],
    ['', 'https://user:secret@example.net/a.jpg', 'https://example.net/a.jpg'],
    ['<base href="https://static.example.net/x/">', 'a.jpg', 'https://static.example.net/x/a.jpg'],
    ['<base target="_top"><base href="/x/">', 'a.jpg', 'https://example.com/x/a.jpg'],
    ['<base href="javascript:void(0)">', 'a.jpg', 'https://example.com/news/a.jpg'],
    ['', 'javascript:alert(1)', null],
    ['', 'data:image/png;base64,AAAA', null],
    ['', 'file:///etc/hostname', null],
  ])('%s %s', (base, written, resolved) => {
    const links = `<link rel="icon" href="${written}"><link rel="canonical" href="${written}">`;
    expect(read(meta('og:image', written) + links + base)).toMatchObject({
      image: resolved,
      favicon: resolved,
      canonical: resolved,
    });
  });

  test('a relative one is left out when the page has no address', () => {
    expect(extract(meta('og:image', '/a.jpg')).image).toBeNull();
  });
});

describe('extract()', () => {
  const source = '<title>Café</title>';

  test('takes a string, bytes or a buffer', () => {
    const bytes = bytesOf(`xx${source}`).subarray(2);
    for (const page of [source, bytes, Buffer.from(source), bytes.slice().buffer]) {
      expect(extract(page, { url: new URL(URL_OF_PAGE), contentType: null }).title).toBe('Café');
    }
  });

  test('finds nothing in nothing', () => {
    expect(extract('')).toMatchObject({ title: null, authors: [], robots: [], sources: {}, warnings: [] });
  });

  test.each([
    [[undefined], 'INVALID_OPTION', /not Undefined/],
    [[42], 'INVALID_OPTION', /not Number/],
    [[Promise.resolve(source)], 'INVALID_OPTION', /not Promise/],
    [[source, URL_OF_PAGE], 'INVALID_OPTION', /options must be an object/],
    [[source, { contentType: 5 }], 'INVALID_OPTION', /contentType/],
    [[source, { raw: 'yes' }], 'INVALID_OPTION', /raw/],
    [[source, { url: 'not a url' }], 'INVALID_URL', /not a URL/],
    [[source, { url: 'ftp://example.com/' }], 'INVALID_URL', /http/],
  ])('refuses %j', (args, code, message) => {
    const call = () => Reflect.apply(extract, undefined, args);
    expect(call).toThrow(PreviewError);
    expect(call).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
  });

  test('gives every tag with raw, repeats kept', () => {
    const head = `${meta('og:image', '/a')}${meta('og:image', '/b')}${meta('twitter:card', 'summary')}
      <meta name="__proto__" content="x"><meta http-equiv="Refresh" content="600">${jsonLd([{ a: 1 }, { b: 2 }])}`;
    const body = `<div itemscope itemtype="https://schema.org/Thing"><b itemprop="colour">red</b></div>
      <meta itemprop="genre" content="news">`;
    expect(extract(head + body).raw).toBeUndefined();
    const { raw } = extract(head + body, { raw: true });
    expect(raw).toMatchObject({
      openGraph: { 'og:image': ['/a', '/b'] },
      twitter: { 'twitter:card': ['summary'] },
      jsonLd: [{ a: 1 }, { b: 2 }],
      microdata: [{ '@type': 'https://schema.org/Thing', colour: 'red' }, { genre: 'news' }],
      oembed: null,
    });
    expect(Object.keys(raw?.meta ?? {})).toEqual(['og:image', 'twitter:card', '__proto__', 'refresh']);
  });
});
