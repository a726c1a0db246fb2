import type { PageAnalysis, ReaderOptions } from '../../src/extract/analysis.js';
import { extract } from '../../src/extract/index.js';
import { createPageReader } from '../../src/extract/reader.js';

export const URL_OF_PAGE = 'https://example.com/news/story';
export const HEADLINE = 'The harbour reopens after a long winter';
export const SENTENCE =
  'The first ferry of the year left the quay at dawn, and half the town came down to the water to see it go out past the breakwater and into the open sound.';
export const PROSE = `<p>${SENTENCE}</p>`.repeat(4);

export const bytesOf = (html: string) => new TextEncoder().encode(html);
export const meta = (name: string, content: string) => `<meta property="${name}" content="${content}">`;
export const jsonLd = (data: unknown) => `<script type="application/ld+json">${JSON.stringify(data)}</script>`;

export function html(head: string, body = '', lang = '') {
  return `<!doctype html><html${lang && ` lang="${lang}"`}><head>${head}</head><body>${body}</body></html>`;
}

export function read(head: string, body = '', lang = '') {
  return extract(bytesOf(html(head, body, lang)), { url: URL_OF_PAGE });
}

/** A story that declares only its title, with markup under its headline and after its text. */
export function story(underHeadline: string, lang = 'en', after = '') {
  const menu = '<nav><a href="/">Home</a> <a href="/authors/">Our Authors</a></nav>';
  return read(`<title>${HEADLINE}</title>`, `${menu}<h1>${HEADLINE}</h1>${underHeadline}${PROSE}${after}`, lang);
}

/** Feeds a page in chunks of the given sizes, repeated. */
export function stream(bytes: Uint8Array, sizes: number[], options: ReaderOptions, stopsEarly = false): PageAnalysis {
  const reader = createPageReader(options);
  for (let at = 0, turn = 0; at < bytes.length && !(stopsEarly && reader.settled); turn++) {
    const end = at + (sizes[turn % sizes.length] ?? 1);
    const chunk = bytes.slice(at, end);
    reader.write(chunk);
    // A caller may reuse its buffer.
    chunk.fill(0x3c);
    at = end;
  }
  return reader.end();
}
