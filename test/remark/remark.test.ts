import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import rehypeStringify from 'rehype-stringify';
import remarkGfm from 'remark-gfm';
import remarkParse from 'remark-parse';
import remarkRehype from 'remark-rehype';
import remarkStringify from 'remark-stringify';
import { unified } from 'unified';
import { beforeEach, expect, test } from 'vitest';
import remarkLinkglance, { type RemarkLinkglanceOptions } from '../../src/remark/index.js';
import { runProgram } from '../support/cli.js';
import { testFolder, testSite } from '../support/harness.js';
import type { Site } from '../support/site.js';

const page = (title: string) =>
  `<title>${title}</title><meta name="description" content="&lt;x-tag onclick=a&gt; &amp; *lights*">`;

let site: Site;
let dataDir: string;
beforeEach(async () => {
  site = await testSite({ '/a': page('Page A'), '/b': page('Page B') });
  dataDir = await testFolder();
});

const withCards = (options: RemarkLinkglanceOptions = {}) =>
  unified()
    .use(remarkParse)
    .use(remarkLinkglance, { allow: [site.host], dataDir, render: 'never', ...options });
const toHtml = (options?: RemarkLinkglanceOptions) =>
  withCards(options).use(remarkGfm).use(remarkRehype).use(rehypeStringify);

test('a URL alone in a paragraph becomes a card, with no need to allow raw HTML', async () => {
  const html = String(await toHtml({ theme: 'dark' }).process(`${site.url('/a')}\n\n> <${site.url('/b')}>`));
  expect(html).toMatch(/^<div class="lgc lgc-block"><style>.*Page A.*<blockquote>.*Page B/s);
  expect(html).toContain(`lgc-dark" href="${site.url('/a')}"`);
  expect(html.match(/<style>/g)).toHaveLength(1);
  expect(html).toContain('&#x3C;x-tag onclick=a> &#x26; *lights*');
  expect(html).not.toContain('<p>');
});

test('Markdown output holds the card as one line of HTML, also without GFM', async () => {
  const lines = String(
    await withCards()
      .use(remarkStringify)
      .process(`Before\n\n${site.url('/a')}\n\nAfter`),
  ).split('\n');
  expect(lines).toEqual(['Before', '', expect.stringMatching(/^<div .*Page A.*<\/div>$/), '', 'After', '']);
});

test('every other link is left alone, and nothing is fetched for it', async () => {
  const url = site.url('/a');
  const source = [
    `See ${url}`,
    `[Words](${url})`,
    `# ${url}`,
    `\`${url}\``,
    `- ${url}\n- ${url}`,
    `${url}\n${url}`,
    '<desk@notes.example>',
    `Note[^1]\n\n[^1]: ${url}`,
  ];
  expect(String(await toHtml().process(source.join('\n\n')))).not.toContain('lgc');
  expect(site.requests).toEqual([]);
});

test('a dead link stays a link, with a warning at its line', async () => {
  const file = await toHtml().process(`Text\n\n${site.url('/gone')}\n\n${site.url('/a')}`);
  expect(String(file)).toMatch(/<style>.*Page A/);
  expect(String(file)).toContain(`<p><a href="${site.url('/gone')}">`);
  expect(file.messages).toMatchObject([{ line: 3, source: 'linkglance', ruleId: 'UPSTREAM_STATUS' }]);
});

test('a refused address and a site that never answers stay links too', async () => {
  const forbidden = await testSite({ '/': page('Private') });
  site.routes['/hangs'] = () => {};
  const file = await toHtml({ timeout: 300 }).process(`${forbidden.url()}\n\n${site.url('/hangs')}`);
  expect(String(file).match(/<p><a href/g)).toHaveLength(2);
  expect(file.messages.map(({ ruleId }) => ruleId).sort()).toEqual(['ADDRESS_BLOCKED', 'TIMEOUT']);
  expect(forbidden.requests).toEqual([]);
});

test('files in one build share a fetch, and the next build needs none', async () => {
  const build = toHtml();
  await Promise.all([build.process(site.url('/a')), build.process(site.url('/a'))]);
  expect(String(await build.process(site.url('/b')))).toContain('Page B');
  expect(String(await toHtml().process(site.url('/a')))).toContain('Page A');
  expect(site.hits('/a')).toBe(1);
});

test('an expired preview is renewed, and kept if the site is down', async () => {
  const build = async () => String(await toHtml({ ttl: 1 }).process(site.url('/a')));
  await build();
  site.routes['/a'] = page('Renamed');
  await build();
  await site.close();
  expect(await build()).toContain('Renamed');
});

test('a mistyped option fails before any file is read', () => {
  expect(() => remarkLinkglance({ datadir: 'x' } as RemarkLinkglanceOptions)).toThrow(/Did you mean dataDir/);
});

test('the built plugin caches under node_modules and lets the process exit', async () => {
  const script = `import plugin from ${JSON.stringify(new URL('../../dist/remark/index.js', import.meta.url))};
    const paragraph = { type: 'paragraph', children: [{ type: 'text', value: '${site.url('/a')}' }] };
    await plugin({ allow: ['${site.host}'] })({ type: 'root', children: [paragraph] }, { message: console.log });
    console.log(paragraph.children[0].value);`;
  const { stdout } = await runProgram(process.execPath, ['--input-type=module', '-e', script], {
    cwd: dataDir,
  });
  expect(stdout).toContain('Page A');
  expect(await readdir(join(dataDir, 'node_modules/.cache/linkglance'))).not.toEqual([]);
});
