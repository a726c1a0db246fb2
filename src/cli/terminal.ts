import { once } from 'node:events';

/** What could move the cursor, retitle the window or reorder a line, were a page's text printed as it is. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

export function plain(text: string): string {
  return text.replace(UNSAFE, ' ');
}

/** JSON that is safe on a terminal too: `JSON.stringify` leaves C1 controls and direction overrides raw. */
export function toJson(value: unknown, indent = 0): string {
  const escaped = (character: string): string =>
    character === '\n' ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, null, indent).replace(UNSAFE, escaped);
}

const STYLES = { bold: [1, 22], dim: [2, 22], red: [31, 39], green: [32, 39], yellow: [33, 39], cyan: [36, 39] };

export function paint(style: keyof typeof STYLES, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  const [on, off] = STYLES[style];
  return stream.isTTY && stream.hasColors() ? `\x1b[${on}m${text}\x1b[${off}m` : text;
}

/** Writes a result, and waits while a slow reader catches up. */
export async function print(line: string, stream: NodeJS.WritableStream = process.stdout): Promise<void> {
  if (!stream.write(`${line}\n`)) await once(stream, 'drain');
}

export function note(message: string): void {
  process.stderr.write(`${plain(message)}\n`);
}

export function reportError({ code, message }: { code: string; message: string }, subject?: string): void {
  const about = subject === undefined ? '' : `${plain(subject.replace(/\/\/[^/\s]*@/, '//').slice(0, 200))}: `;
  process.stderr.write(`${about}${paint('red', code, process.stderr)}: ${plain(message)}\n`);
}
