import type { BatchResult } from '../types.js';
import { plain } from './terminal.js';

const PREVIEW_COLUMNS = [
  'title',
  'description',
  'image',
  'favicon',
  'siteName',
  'type',
  'author',
  'published',
  'modified',
  'lang',
  'finalUrl',
] as const;

/** A spreadsheet would run a cell that starts so as a formula. */
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

function cell(value: unknown): string {
  const text = plain(String(value ?? ''));
  // Where the list separator is a semicolon, a spreadsheet splits there too, whatever the quotes.
  const inert = (FORMULA.test(text) ? `'${text}` : text).replace(/;(?=["\s]*[=+@]|["\s]*-\S)/g, ";'");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvHeader(withScreenshots: boolean): string {
  return ['url', ...PREVIEW_COLUMNS, 'status', 'error', 'message', ...(withScreenshots ? ['screenshotFile'] : [])].join(
    ',',
  );
}

export function csvRow({
  url,
  preview,
  error,
  screenshotFile,
}: BatchResult & { screenshotFile?: string | null }): string {
  const fields = PREVIEW_COLUMNS.map((name) => preview?.[name]);
  const file = screenshotFile === undefined ? [] : [screenshotFile];
  return [url, ...fields, (preview ?? error).status, error?.code, error?.message, ...file].map(cell).join(',');
}
