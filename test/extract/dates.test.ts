import { afterEach, describe, expect, test, vi } from 'vitest';
import { extract } from '../../src/extract/index.js';
import { HEADLINE, meta, PROSE, read, story } from './pages.js';

const declared = (value: string, lang = '') => read(meta('article:published_time', value), '', lang).published;

const DECLARED: [string, string | null][] = [
  ['2023-07-14', '2023-07-14'],
  ['2023-07-14T10:30:00Z', '2023-07-14T10:30:00Z'],
  ['2023-07-14T23:30:00.123456-0700', '2023-07-14T23:30:00.123-07:00'],
  ['2023-07-14 10:30', '2023-07-14T10:30:00'],
  ['Fri, 07/14/2023 - 10:30', '2023-07-14T10:30:00'],
  ['Fri, 14 Jul 2023 10:30:00 GMT', '2023-07-14T10:30:00Z'],
  ['Fri Jul 14 10:30:00 EDT 2023', '2023-07-14'],
  ['July 14th, 2023 at 12:05 a.m. PDT', '2023-07-14T00:05:00-07:00'],
  ['20230714', '2023-07-14'],
  ['1689330600', '2023-07-14T10:30:00Z'],
  ['2023-02-30', null],
  ['0001-01-01T00:00:00Z', null],
  ['1970-01-01T00:00:00Z', null],
  ['yesterday', null],
  ['July 14', null],
  ['Version 3', null],
];

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

test.each([
  ['Pacific/Kiritimati', '1999-01-01'],
  ['America/Los_Angeles', '2090-01-01'],
])('declared dates are read strictly, in %s in %s as anywhere', (zone, now) => {
  vi.stubEnv('TZ', zone);
  vi.useFakeTimers({ now: new Date(now) });
  expect(DECLARED.map(([written]) => [written, declared(written)])).toEqual(DECLARED);
});

test.each([
  ['en-US', '2023-03-04'],
  ['en-GB', '2023-04-03'],
  ['fr', '2023-04-03'],
  ['', null],
])('03/04/2023 in the language "%s" is %s', (lang, date) => {
  expect(declared('03/04/2023', lang)).toBe(date);
});

test.each([
  ['en', 'Friday, March 3, 2023'],
  ['en', '3rd Mar 2023'],
  ['de', 'Freitag, 3. März 2023'],
  ['de', '03.03.23'],
  ['', '3. März 2023'],
  ['fr', 'Publié le 3 mars 2023'],
  ['es', '3 de marzo de 2023'],
  ['it', '3 marzo 2023'],
  ['pt', '3 de março de 2023'],
  ['nl', '3 maart 2023'],
  ['pl', '3 marca 2023'],
  ['cs', '3. března 2023'],
  ['ru', '3 марта 2023 г.'],
  ['uk', '3 березня 2023'],
  ['sv', 'den 3 mars 2023'],
  ['da', '3. marts 2023'],
  ['fi', '3. maaliskuuta 2023'],
  ['hu', '2023. március 3.'],
  ['lt', '2023 m. kovo 3 d.'],
  ['el', '3 Μαρτίου 2023'],
  ['tr', '3 Mart 2023 Cuma'],
  ['ar', '٣ مارس ٢٠٢٣'],
  ['ar', '3 آذار 2023'],
  ['he', '3 במרץ 2023'],
  ['hi', '3 मार्च 2023'],
  ['th', '3 มีนาคม 2566'],
  ['vi', '3 tháng 3, 2023'],
  ['zh', '2023年3月3日'],
  ['ja', '令和5年3月3日'],
  ['ko', '2023년 3월 3일'],
  ['ko', '입력 2023.03.03'],
])('a date by the headline in "%s": %s', (lang, line) => {
  expect(story(`<div>${line}</div>`, lang)).toMatchObject({ published: '2023-03-03', modified: null });
});

describe('a modified date is kept apart', () => {
  test.each([
    '<div>Updated July 20, 2023 | Published July 14, 2023</div>',
    '<div>14.07.2023, aktualisiert am 20.07.2023</div>',
    '<p>Updated <time datetime="2023-07-20">Thursday</time></p><p><time datetime="2023-07-14">Friday</time></p>',
    '<time class="updated" datetime="2023-07-20"></time><time class="entry-date published" datetime="2023-07-14"></time>',
    '<dl><dt>Last modified</dt><dd>2023-07-20</dd><dt>Published</dt><dd>2023-07-14</dd></dl>',
    meta('article:modified_time', '2023-07-20') + meta('article:published_time', '2023-07-14'),
  ])('%s', (markup) => {
    expect(story(markup)).toMatchObject({ published: '2023-07-14', modified: '2023-07-20' });
  });

  test.each(['<p>Last updated: July 20, 2023</p>', meta('og:updated_time', '2023-07-20')])('alone: %s', (markup) => {
    expect(story(markup)).toMatchObject({ published: null, modified: '2023-07-20' });
  });

  test('but hAtom’s class alone does not make one', () => {
    expect(story('<span class="updated">July 14, 2023</span>').published).toBe('2023-07-14');
  });
});

test.each([
  '<div class="date"><span>14</span><span>Jul</span><span>2023</span></div>',
  '<abbr class="published" title="2023-07-14">last week</abbr>',
  '<span class="date" data-timestamp="1689292800">last week</span>',
  '<time class="text-caption" datetime="2023-07-14">last week</time>',
])('a date in markup: %s', (markup) => {
  expect(story(markup).published).toMatch(/^2023-07-14/);
});

test.each([
  ['/2023/07/14/ferry', '2023-07-14'],
  ['/news/2023/jul/14/ferry', '2023-07-14'],
  ['/ferry-20230714-story.html', '2023-07-14'],
  ['/a/202307/14/ferry.html', '2023-07-14'],
  ['/2023/07/ferry', null],
  ['/item/20231499/', null],
])('a date in the address %s', (path, published) => {
  const page = extract('<title>Ferry</title>', { url: `https://example.com${path}` });
  expect([page.published, page.sources.published]).toEqual([published, published ? 'url:date' : undefined]);
});

test.each([
  '<article class="tag-related">PROSE<footer class="entry-meta"><time datetime="2023-07-14"></time></footer></article>',
  `PROSE<p class="postmetadata">Dieser Beitrag wurde am Freitag, den 14. Juli 2023 veröffentlicht und ist abgelegt unter
    Hafen, Fähren und Winter. Sie können die Kommentare zu diesem Eintrag durch den Feed verfolgen. Sie können auch einen
    Kommentar schreiben oder einen Trackback auf Ihrer Seite einrichten.</p>`,
])('a date under the story (%#)', (markup) => {
  const body = `<h1>${HEADLINE}</h1>${markup.replace('PROSE', PROSE + PROSE)}`;
  expect(read(`<title>${HEADLINE}</title>`, body, 'de').published).toBe('2023-07-14');
});

test('the dates of the masthead, the text, the comments and the footer are not the page’s', () => {
  const body = `<div>Monday, 1 January 2024</div>${'<div>A section of the paper</div>'.repeat(30)}<h1>${HEADLINE}</h1>
    <p>The harbour closed on 3 November 2022, when a storm took away most of the outer wall and two of the cranes.</p>
    ${PROSE}<div id="comments"><time datetime="2023-08-01"></time></div><footer>2 January 2024</footer>`;
  expect(read(`<title>${HEADLINE}</title>`, body, 'en').published).toBeNull();
});
