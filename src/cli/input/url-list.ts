import { PreviewError } from '../../errors.js';
import { decodeText } from '../../text-file.js';
import { readInput } from '../files.js';
import { bookmarksOf, type Entry } from './bookmarks.js';
import { rowsOf } from './rows.js';
import { findLayout, type Layout, urlLikeness } from './table.js';

const MAX_BYTES = 256 * 1024 * 1024;
/** How a spreadsheet wraps a link or forces text, and how a list marks its items. */
const DECORATION = /^(?:=(?:HYPERLINK\()?"([^"]*)".*|(?:[-*•]|\d+[.)])\s+(.*)|'([^']*))$/i;

export interface UrlList {
  /** One that is not a URL is kept, so that it gets its error in its place. */
  urls: string[];
  /** The line of each. */
  lines: number[];
  /** What was assumed about the file. */
  notes: string[];
}

const undecorated = (cell: string): string => cell.replace(DECORATION, '$1$2$3');

function* tableEntries(text: string, { delimiter, column, headingLine }: Layout): Generator<Entry> {
  let heading: string | undefined;
  for (const { cells, line } of rowsOf(text, delimiter)) {
    const url = undecorated(cells[column] ?? '');
    if (line === headingLine) heading = url;
    // Joined files repeat their heading.
    const isOther = url === heading || (/^#\s|^sep=/.test(cells[0] ?? '') && !urlLikeness(url));
    if (line > headingLine && !isOther) yield { url, line };
  }
}

function* listEntries(text: string, notes: string[]): Generator<Entry> {
  const rows = text.split('\n').map((line) => undecorated(line.trim()));
  const isEntry = (row: string): boolean => !/^([,;\s]*$|#|sep=)/.test(row);
  const firstUrl = rows.findIndex(urlLikeness);
  for (const [index, url] of rows.entries()) {
    if (!isEntry(url)) continue;
    const isTitle = index < firstUrl && !/^\S+:\S/.test(url);
    if (isTitle) notes.push(`line ${index + 1}: skipped as a title.`);
    else yield { url, line: index + 1 };
  }
}

function readText(bytes: Buffer, name: string): ReturnType<typeof decodeText> {
  const refuse = (problem: string): PreviewError => new PreviewError('INVALID_OPTION', `${name} ${problem}`);
  if (bytes.length > MAX_BYTES) throw refuse('is over 256 MiB. Split it.');
  if (/^(504b0304|d0cf11e0)$/.test(bytes.toString('hex', 0, 4)))
    throw refuse('is a workbook or an archive. Save the list as CSV.');
  const { text, guessed } = decodeText(bytes);
  if (/(?:\0+[^\0]+){4}/.test(text.slice(0, 2000))) throw refuse('is not a text file.');
  // biome-ignore lint/suspicious/noControlCharactersInRegex: old tools end a file with padding or Ctrl-Z
  return { text: text.replace(/\r*\n|[\r\u0085\u2028\u2029]/g, '\n').replace(/[\0\x1a\ufeff]/g, ''), guessed };
}

/** Reads a plain list, a CSV or TSV table, or a bookmarks export, in whatever encoding it was saved. */
export async function readUrlList(path: string, column: string | undefined): Promise<UrlList> {
  const name = path === '-' ? 'The input' : path;
  const { text, guessed } = readText(await readInput(path, MAX_BYTES), name);
  const list: UrlList = { urls: [], lines: [], notes: [] };
  const bookmarks = bookmarksOf(text);
  const layout = bookmarks ? undefined : findLayout(text, column);
  if (layout?.headingLine === 0 && column === undefined) {
    list.notes.push(`${name} has no heading row: column ${layout.column + 1} is read as the URLs (see --column).`);
  }
  for (const { url, line } of bookmarks ?? (layout ? tableEntries(text, layout) : listEntries(text, list.notes))) {
    if (guessed && /[^ -~]/.test(url))
      list.notes.push(`line ${line}: not Unicode, so read as windows-1252. If that is wrong, save it as UTF-8.`);
    list.urls.push(url);
    list.lines.push(line);
  }
  if (list.urls.length === 0) list.notes.push(`${name} has no URLs.`);
  return list;
}
