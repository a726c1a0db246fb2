import { describe, expect, test } from 'vitest';
import { extract } from '../../src/extract/index.js';
import { HEADLINE, jsonLd, meta, PROSE, read, story } from './pages.js';

describe('a declared author becomes clean names', () => {
  test.each<[string, string[]]>([
    ['Byrne Hobart', ['Byrne Hobart']],
    ['By Ann Lee and Bob Ray', ['Ann Lee', 'Bob Ray']],
    ['By Ann and Bob', ['Ann', 'Bob']],
    ['Ann Lee, Bob Ray, and Cy Fox', ['Ann Lee', 'Bob Ray', 'Cy Fox']],
    ['Ann Lee &amp; Bob Ray', ['Ann Lee', 'Bob Ray']],
    ['Par Anne Roux et Luc Petit', ['Anne Roux', 'Luc Petit']],
    ['Ann Lee, Senior Political Reporter', ['Ann Lee']],
    ['Ann Lee Staff Writer', ['Ann Lee']],
    ['Ann Lee - Marketing Manager', ['Ann Lee']],
    ['Ann Lee | Daily Post', ['Ann Lee']],
    ['Ann Lee in Oslo and Bob Ray in Rome', ['Ann Lee', 'Bob Ray']],
    ['By Ann Lee on March 3, 2021', ['Ann Lee']],
    ['Ann Lee, PhD', ['Ann Lee']],
    ['Ann Lee (@annlee)', ['Ann Lee']],
    ['ann@example.com (Ann Lee)', ['Ann Lee']],
    ['Lee, Ann', ['Ann Lee']],
    ['Bob Ray, Jr.', ['Bob Ray Jr.']],
    ['Ann Lee; ann lee', ['Ann Lee']],
    ['Yann Le Goff', ['Yann Le Goff']],
    ['Omar El Amin', ['Omar El Amin']],
    ['Jan van der Berg', ['Jan van der Berg']],
    ['Luis Ortega y Vidal', ['Luis Ortega y Vidal']],
    ['Meet Shah', ['Meet Shah']],
    ['Stone &amp; Son', ['Stone & Son']],
    ['24 Hours', ['24 Hours']],
    ['https://www.facebook.com/annlee', []],
    ['facebook.com/annlee', []],
    ['/profile/ann-lee', []],
    ['@annlee', []],
    ['admin', []],
    ['105092', []],
  ])('%s', (written, authors) => {
    expect(read(meta('author', written))).toMatchObject({ authors, author: authors.join(', ') || null });
  });

  test('a profile address gives way to the next source', () => {
    const head = meta('article:author', 'https://example.net/ann') + meta('author', 'Ann Lee');
    expect(read(head)).toMatchObject({ author: 'Ann Lee', sources: { author: 'meta:author' } });
  });

  test.each(['Food and Drug Office', 'Joint Committee on Lights and Buoys', 'Harbour Trust for Seabirds'])(
    'the organisation %s is one author',
    (name) => {
      const author = { '@type': 'Organization', name };
      expect(read(jsonLd({ '@type': 'Article', author })).authors).toEqual([name]);
    },
  );

  test('the site stands as author only when no person is named', () => {
    const head = meta('author', 'Example News');
    expect(read(head, `<h1>${HEADLINE}</h1>`).author).toBe('Example News');
    expect(read(head, `<h1>${HEADLINE}</h1><p>By Ann Lee</p>`).author).toBe('Ann Lee');
  });
});

describe('a byline in plain text', () => {
  test.each([
    ['en', 'By Ann Lee', 'Ann Lee'],
    ['en', 'Posted on 3 May 2021 by Ann Lee', 'Ann Lee'],
    ['de', 'Von Jörg Müller und Eva Roth', 'Jörg Müller, Eva Roth'],
    ['de', 'Veröffentlicht am 3. Mai 2021 von Eva Roth', 'Eva Roth'],
    ['de', 'Geschrieben von Eva Roth am 03.05.2021', 'Eva Roth'],
    ['de', 'von Eva Roth am Montag, 3. Mai 2021', 'Eva Roth'],
    ['de', '03.05.2021 | Autorin: Eva Roth', 'Eva Roth'],
    ['de', 'Text: Eva Roth, Fotos: Jan Ott', 'Eva Roth'],
    ['de', 'Der Hafen ist wieder offen, und die Stadt atmet auf. Ein Kommentar von Eva Roth', 'Eva Roth'],
    ['fr', 'Publié le 3 mai 2021 par Anne Roux', 'Anne Roux'],
    ['fr', 'Par Anne Roux, le 3 mai 2021', 'Anne Roux'],
    ['es', 'Por María del Río', 'María del Río'],
    ['it', 'di Luca Bianchi', 'Luca Bianchi'],
    ['pt', 'Escrito por João da Silva', 'João da Silva'],
    ['nl', 'Door Jan de Vries', 'Jan de Vries'],
    ['pl', 'Autor: Łukasz Nowak', 'Łukasz Nowak'],
    ['ru', 'Автор: Иван Петров', 'Иван Петров'],
    ['sv', 'Av Åsa Lind', 'Åsa Lind'],
    ['da', 'Af Søren Holm', 'Søren Holm'],
    ['fi', 'Teksti: Aino Mäki', 'Aino Mäki'],
    ['tr', 'Yazar: Ayşe Yılmaz', 'Ayşe Yılmaz'],
    ['ar', 'بقلم: أحمد حسن', 'أحمد حسن'],
    ['zh', '作者：王小明', '王小明'],
    ['zh', '2021-05-03 来源：日报 作者：王小明 编辑：李华', '王小明'],
    ['ja', '文：山田太郎', '山田太郎'],
    ['ko', '김민수 기자', '김민수'],
  ])('%s: %s', (lang, line, author) => {
    expect(story(`<div>${line}</div>`, lang).author).toBe(author);
  });
});

describe('a byline in markup', () => {
  test.each([
    '<span class="byline"> by <span class="author vcard"><a class="url fn n" href="/author/ann/">Ann Lee</a></span></span>',
    '<div class="submitted">Submitted by <span class="username">Ann Lee</span> on Fri, 07/14/2023 - 10:30</div>',
    '<span class="news-list-author">Ann Lee</span>',
    '<h4 class="author-name"><a href="/ann/">Ann Lee</a></h4>',
    '<a rel="author" href="/ann">Ann Lee</a>',
    '<a href="/profile/ann-lee">Ann Lee</a>',
    '<div data-testid="authorName">Ann Lee</div>',
    '<div>By</div><div>Ann Lee</div>',
    '<div class="byline"><b>Ann Lee</b><i>Harbour Correspondent</i><a>Follow</a></div>',
    '<div class="byline"><a class="byline-name">Ann Lee</a><span class="byline-location">San Remo</span></div>',
    '<div class="author">Photo: Bob Ray</div><div class="author">Ann Lee</div>',
    '<div class="author">Ann Lee</div><div>Edited by <a class="author">Bob Ray</a></div>',
  ])('%s', (markup) => {
    expect(story(markup)).toMatchObject({ authors: ['Ann Lee'], sources: { author: 'html:byline' } });
  });

  test('co-authors are joined', () => {
    const links = '<a href="/author/ann">Ann Lee</a> and <a href="/author/bob">Bob Ray</a>';
    expect(story(`<div>${links}</div>`).authors).toEqual(['Ann Lee', 'Bob Ray']);
  });

  test.each([
    '<div class="post-footer"><span class="post-author vcard">Posted by <span class="fn">Ann Lee</span></span></div>',
    '<div class="author-box"><h3 class="author-title">About Ann Lee</h3><a href="/author/ann">Ann Lee</a></div>',
    '<p style="text-align: right"><b>Ann Lee</b></p>',
    '<p>Author: Ann Lee</p>',
  ])('under the story: %s', (markup) => {
    const page = `<div class="post hentry"><h3 class="post-title">${HEADLINE}</h3>${PROSE}${PROSE}${markup}</div>`;
    expect(read(`<title>${HEADLINE}</title>`, page).author).toBe('Ann Lee');
  });
});

describe('nobody is the author', () => {
  const teaser = (name: string) => `<h2>Another story</h2><p class="author">${name}</p>${'<br>Other news'.repeat(9)}`;

  test.each([
    '<ol class="comment-list"><li><b class="comment-author">Bob Ray</b></li></ol>',
    '<div class="related-posts"><p class="byline">By Bob Ray</p></div>',
    '<aside><a href="/author/bob">Bob Ray</a></aside>',
    '<figure><figcaption><span class="author">Bob Ray</span></figcaption></figure>',
    '<p>By the way, the ferry was late.</p>',
    PROSE.repeat(3) + ['Bob Ray', 'Cy Fox', 'Di Kerr'].map(teaser).join(''),
  ])('%s', (markup) => {
    expect(story('', 'en', PROSE + markup).author).toBeNull();
  });

  test('of a home page, whose teasers have their own authors and dates', () => {
    const page = `<title>Example</title>${`${teaser('Bob Ray')}<time datetime="2023-07-14"></time>`.repeat(5)}`;
    expect(extract(page, { url: 'https://example.com/' })).toMatchObject({ author: null, published: null });
  });
});
