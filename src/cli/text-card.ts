import { cardView } from '../card/view.js';
import type { Preview } from '../types.js';
import { paint, plain } from './terminal.js';

const WIDEST = 88;
const DOUBLE_WIDTH =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/u;
/** A word, or one character of a script that breaks anywhere. */
const PIECES = new RegExp(`${DOUBLE_WIDTH.source}\\s*|(?:(?!${DOUBLE_WIDTH.source})\\S)+\\s*`, 'gu');

function wrap(text: string, columns: number): string[] {
  const lines: string[] = [];
  let used = Number.POSITIVE_INFINITY;
  for (const piece of text.match(PIECES) ?? []) {
    const width = piece.length + (DOUBLE_WIDTH.test(piece) && piece.trim().length === 1 ? 1 : 0);
    const fits = used + width <= columns;
    lines.push(`${fits ? lines.pop() : ''}${piece}`);
    used = fits ? used + width : width;
  }
  return lines.map((line) => line.trimEnd());
}

/** A preview for a person to read on a terminal. */
export function textCard(preview: Preview): string {
  const columns = Math.min(WIDEST, process.stdout.columns || WIDEST) - 2;
  const { site, domain, title, description, details } = cardView(preview, 'auto');
  const { image, imageInfo, favicon, embed, redirects, finalUrl, warnings } = preview;
  const size = imageInfo?.width && imageInfo.height ? ` (${imageInfo.width}×${imageInfo.height})` : '';
  const facts = Object.entries({
    Link: preview.url,
    'Goes to': redirects.length > 0 && finalUrl,
    Picture: image && image + size,
    Icon: favicon,
    Player: embed?.url,
  });
  const lines = [
    paint('dim', [site, domain].filter(Boolean).join(' · ')),
    ...wrap(title, columns).map((line) => paint('bold', line)),
    ...wrap(description, columns),
    ...wrap(details.join(' · '), columns).map((line) => paint('dim', line)),
    '',
    ...facts.flatMap(([label, value]) => (value ? [`${paint('dim', label.padEnd(8))}${plain(value)}`] : [])),
    ...warnings.flatMap(({ code, message }) =>
      wrap(plain(`${code}: ${message}`), columns).map((line) => paint('yellow', line)),
    ),
  ];
  return lines.map((line) => `${paint('cyan', '▌')} ${line}`.trimEnd()).join('\n');
}
