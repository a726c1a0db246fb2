import { expect, test } from 'vitest';
import { extract } from '../../src/extract/index.js';
import { adviceFor } from '../../src/playground/advice.js';
import type { Subject } from '../../src/playground/subject.js';

const COMPLETE = {
  'og:title': 'Reading the lights',
  'og:description': 'Every lighthouse keeps its own rhythm.',
  'og:image': 'https://notes.example/cover.png',
  'og:image:width': '1200',
  'og:image:height': '630',
  'og:image:alt': 'A lighthouse',
  'twitter:card': 'summary_large_image',
};

function complaints(tags: object, rest = '', learnt: Partial<Subject['preview']> = {}) {
  const metas = Object.entries({ ...COMPLETE, ...tags }).map(([name, value]) =>
    value ? `<meta property="${name}" content="${value}">` : '',
  );
  const page = extract(`${metas.join('')}<link rel="icon" href="/i.png">${rest}`, {
    url: 'https://notes.example/',
    raw: true,
  });
  const advice = adviceFor({ kind: 'link', preview: { ...page, ...learnt } });
  return advice.filter(({ level }) => level !== 'good').map(({ title }) => title);
}

test.each([
  [{}, '', []],
  [{ 'og:image': null }, '', ['No og:image']],
  [{ 'og:image': 'javascript:x' }, '', ['The og:image cannot be used']],
  [{ 'og:image:width': '180', 'og:image:height': '120' }, '', ['The picture is too small']],
  [{ 'og:image:width': '400', 'og:image:height': '400' }, '', ['The picture is too small for a large card']],
  [{ 'og:image:height': '1600' }, '', ['The picture will be cropped']],
  [{ 'og:image': '/cover.png' }, '', ['The og:image address is relative']],
  [{ 'og:image:alt': null }, '', ['The picture has no alt text']],
  [{ 'og:title': 'word '.repeat(20) }, '', ['The title will be cut']],
  [{ 'og:title': '👩‍🚀'.repeat(40) }, '', []],
  [{ 'og:title': null }, '<title>Plain</title>', ['No og:title']],
  [{ 'og:title': null, 'og:description': null }, '', ['No title', 'No description']],
  [
    { 'twitter:card': null },
    '<script type="application/ld+json">{"a": </script>',
    ['Broken JSON-LD', 'No twitter:card'],
  ],
])('%j %s draws %j', (tags, rest, expected) => {
  expect(complaints(tags, rest)).toEqual(expected);
});

test('a dead picture is reported once, though a screenshot stands in for it', () => {
  const learnt = {
    sources: { title: 'og:title', image: 'screenshot' },
    warnings: [{ code: 'IMAGE_DEAD', message: '404' }],
  };
  expect(complaints({}, '', learnt)).toEqual(['A declared picture does not load']);
});

test('a file is not told to add tags, and an unknown warning is still shown', () => {
  const learnt = {
    file: { name: 'a.pdf', type: null, size: null, pages: null },
    warnings: [{ code: 'NEW_FAULT', message: 'x' }],
  };
  expect(complaints({ 'og:image': null }, '', learnt)).toEqual(['NEW_FAULT']);
});
