import { execFileSync } from 'node:child_process';

// node scripts/check-score.mjs SCORER   Fails when the extractor does worse on the corpus than it has before.

// Raise these with each gain, and docs/figures.md with them.
const LEAST_RIGHT = 90.5;
const MOST_WRONG = 6.8;

const table = execFileSync(process.execPath, [process.argv[2], 'dist/extract/index.js'], { encoding: 'utf8' });
console.log(table);
const [, right, wrong, threw] = (/([\d.]+)% right, ([\d.]+)% wrong, (\d+) pages threw/.exec(table) ?? []).map(Number);
if (!(right >= LEAST_RIGHT && wrong <= MOST_WRONG && threw === 0)) {
  console.error(`The score must stay at ${LEAST_RIGHT}% right or more, and ${MOST_WRONG}% wrong or less.`);
  process.exit(1);
}
