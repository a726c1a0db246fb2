import { decodeHTMLAttribute } from 'entities/decode';

export interface Entry {
  url: string;
  line: number;
}

const HTML_START = /^\s*<(!doctype|!--|html|meta|title|h1|dl|dt|ul|a\s)/i;
const ANCHOR = /<a\s(?:[^<>]{0,2000}?\s)?href\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi;
const JSON_START = /^\s*(\{\s*"|\[\s*[{"\]])/;
const JSON_LINK = /"ur[il]"\s*:\s*("[^"\\]*(?:\\.[^"\\]*)*")/g;
const JSON_STRING = /("[^"\\]*(?:\\.[^"\\]*)*")/g;

function* matches(text: string, pattern: RegExp, read: (found: string) => string): Generator<Entry> {
  let line = 1;
  let nextBreak = text.indexOf('\n');
  for (const match of text.matchAll(pattern)) {
    for (; nextBreak >= 0 && nextBreak < match.index; nextBreak = text.indexOf('\n', nextBreak + 1)) line++;
    const url = read(match[1] ?? match[2] ?? match[3] ?? '').trim();
    // Firefox lists its own saved searches among the bookmarks.
    if (!url.startsWith('place:')) yield { url, line };
  }
}

function readJsonString(literal: string): string {
  try {
    return JSON.parse(literal);
  } catch {
    return literal;
  }
}

/** The links of a browser's export, as HTML or JSON. Undefined for any other text. */
export function bookmarksOf(text: string): Iterable<Entry> | undefined {
  if (HTML_START.test(text)) return matches(text, ANCHOR, decodeHTMLAttribute);
  if (!JSON_START.test(text)) return undefined;
  return matches(text, /^\s*\[\s*"/.test(text) ? JSON_STRING : JSON_LINK, readJsonString);
}
