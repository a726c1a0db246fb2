import { PreviewError } from '../../errors.js';
import { type Row, rowsOf } from './rows.js';

const DELIMITERS = ['\t', ';', ',', '|'];
const SAMPLE_ROWS = 200;
const URL_HEADING =
  /^(urls?|uri|links?|href|hyperlink|adresse|address|lien|enlace|web ?(site|page|address)|(page|link|target)[ _-]?url)$/i;
const URL_WORD = /(^|[^a-z])(url|link|website)([^a-z]|$)/i;

/** Where a table's URLs are. */
export interface Layout {
  delimiter: string;
  column: number;
  /** The heading row's line, or 0 without one. */
  headingLine: number;
}

/** How sure it is that a cell is a URL: 2 with a scheme, 1 for `example.com/page`, else 0. */
export function urlLikeness(cell = ''): number {
  if (/^[<"']?https?:\/\//i.test(cell)) return 2;
  return /^[<"']?(\/\/)?(localhost|([\p{L}\d-]+\.)+\p{L}{2,}|(\d+\.){3}\d+)(:\d+)?([/?#>"']|$)/u.test(cell) ? 1 : 0;
}

function sampleOf(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  for (const row of rowsOf(text, delimiter)) {
    if (!/^#\s|^sep=/.test(row.cells[0] ?? '') && rows.push(row) === SAMPLE_ROWS) break;
  }
  return rows;
}

/** The rows before the first URL, nearest first: a heading, under any titles. */
function rowsAbove(rows: Row[]): Row[] {
  const firstData = rows.findIndex(({ cells }) => cells.some(urlLikeness));
  return (firstData < 0 ? rows : rows.slice(0, firstData)).toReversed();
}

function byHeading(rows: Row[], isWanted: (cell: string) => boolean): Omit<Layout, 'delimiter'> | undefined {
  for (const { cells, line } of rowsAbove(rows)) {
    const column = cells.findIndex(isWanted);
    if (column >= 0 && cells.length > 1) return { column, headingLine: line };
  }
  return undefined;
}

function columnScore(rows: Row[], column: number): number {
  return rows.reduce((sum, { cells }) => sum + urlLikeness(cells[column]), 0);
}

/** URLs hold commas and semicolons too, so what follows one must look like a cell of its own. */
function hasOwnCells(rows: Row[], delimiter: string, column: number, heading: Row | undefined): boolean {
  const data = rows.filter(({ cells }) => urlLikeness(cells[column]) > 0);
  const split = data.filter(({ cells }) => cells.length > 1);
  if (split.length * 2 <= data.length) return false;
  if (delimiter === '\t' || column > 0 || heading?.cells.length === split[0]?.cells.length) return true;
  const rests = split.map(({ cells }) => cells.slice(1).join(' '));
  const isWords = (rest: string): boolean => !/^[^\s]*[/=&%]/.test(rest) || urlLikeness(rest) === 2;
  return (
    split.length === data.length &&
    rests.every(isWords) &&
    rests.some((rest) => /^(\p{L}|$)/u.test(rest)) &&
    (data.length > 1 || /\s/.test(split[0]?.cells[1] ?? ''))
  );
}

function byContent(rows: Row[], delimiter: string): Omit<Layout, 'delimiter'> | undefined {
  const width = Math.min(100, Math.max(0, ...rows.map(({ cells }) => cells.length)));
  const scores = Array.from({ length: width }, (_, column) => columnScore(rows, column));
  const column = scores.indexOf(Math.max(1, ...scores));
  const heading = rowsAbove(rows).find(({ cells }) => cells.length > 1);
  return column >= 0 && hasOwnCells(rows, delimiter, column, heading)
    ? { column, headingLine: heading?.line ?? 0 }
    : undefined;
}

/** Undefined for a plain list. `wanted` is a column's heading or number, from `--column`. */
export function findLayout(text: string, wanted: string | undefined): Layout | undefined {
  if (wanted === 'none') return undefined;
  const samples = DELIMITERS.map((delimiter) => ({ delimiter, rows: sampleOf(text, delimiter) }));
  const first = (find: (rows: Row[], delimiter: string) => Omit<Layout, 'delimiter'> | undefined): Layout | undefined =>
    samples.flatMap(({ delimiter, rows }) =>
      [find(rows, delimiter) ?? []].flat().map((found) => ({ delimiter, ...found })),
    )[0];
  const headed = (pattern: RegExp): Layout | undefined =>
    first((rows) => {
      const found = byHeading(rows, (cell) => pattern.test(cell));
      // An "Address" column may hold streets.
      return found && (columnScore(rows, found.column) > 0 || found.headingLine === rows.at(-1)?.line)
        ? found
        : undefined;
    });
  if (wanted === undefined) return headed(/^url$/i) ?? headed(URL_HEADING) ?? headed(URL_WORD) ?? first(byContent);

  const column = Number(wanted) - 1;
  const layout = /^\d+$/.test(wanted)
    ? first((rows) =>
        rows.some(({ cells }) => cells.length > 1 && urlLikeness(cells[column]))
          ? { column, headingLine: rowsAbove(rows)[0]?.line ?? 0 }
          : undefined,
      )
    : first((rows) => byHeading(rows, (cell) => cell.toLowerCase() === wanted.toLowerCase()));
  if (!layout) throw new PreviewError('INVALID_OPTION', `--column ${wanted} is not a column of URLs in this file.`);
  return layout;
}
