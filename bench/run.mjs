import { execFileSync } from 'node:child_process';
import dns from 'node:dns';
import { existsSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { availableParallelism, cpus } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { figure } from './support/measure.mjs';

// npm run bench -- CORPUS [--only NAME,…]   Exits 1 when a target is missed.

const MEASURES = ['extraction', 'screenshots', 'cached', 'uncached', 'start-up', 'memory', 'growth'];
const NEED_CORPUS = ['extraction', 'uncached'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, corpus: { type: 'string' } },
});
const given = values.corpus ?? positionals[0];
const corpus = given && resolve(process.env.INIT_CWD ?? '.', given);
const chosen = values.only?.split(',') ?? MEASURES;
if (chosen.some((name) => !MEASURES.includes(name)) || (corpus && !existsSync(`${corpus}/cases.jsonl`))) {
  console.error(`Usage: npm run bench -- CORPUS [--only ${MEASURES}]\nCORPUS is a folder with cases.jsonl.`);
  process.exit(2);
}

const folder = fileURLToPath(new URL('.', import.meta.url));
if (!existsSync(`${folder}node_modules/.package-lock.json`)) {
  execFileSync('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd: folder,
    stdio: ['ignore', 2, 2],
  });
}

// Corpus pages name real hosts. Nothing in this process may look one up.
const { lookup } = dns;
dns.lookup = (host, ...rest) =>
  host === '127.0.0.1' ? lookup(host, ...rest) : rest.at(-1)(new Error(`No look-up of ${host} here.`));
dns.promises.lookup = (host) => Promise.reject(new Error(`No look-up of ${host} here.`));
syncBuiltinESMExports();

/** A row has a `ratio` that must reach `target`, or a `value` that must stay under `limit`. */
function report({ work, ours, baseline = '', ratio, target, value, limit }) {
  const isMet = limit === undefined ? ratio >= target : value <= limit;
  const bound = limit === undefined ? target && `${target}×` : `under ${limit}`;
  if (bound && !isMet) process.exitCode = 1;
  console.log(
    `| ${[work, ours, baseline, ratio ? `${figure(ratio)}×` : '', bound ? `${bound}: ${isMet ? 'met' : 'MISSED'}` : ''].join(' | ')} |`,
  );
}

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`);
console.log('| Work | Linkglance | Baseline | Ratio | Target |\n| --- | --- | --- | --- | --- |');
for (const name of chosen) {
  if (!corpus && NEED_CORPUS.includes(name)) report({ work: name, ours: 'skipped: give a corpus folder' });
  else await (await import(`./measures/${name}.mjs`)).default({ corpus, report });
}
