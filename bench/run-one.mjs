import dns from 'node:dns';
import { syncBuiltinESMExports } from 'node:module';
import { figure } from './support/measure.mjs';

// Runs one of measures/ for run.mjs, and prints its rows.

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

const [name, corpus] = process.argv.slice(2);
await (await import(`./measures/${name}.mjs`)).default({ corpus, report });
