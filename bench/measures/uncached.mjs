import { unfurl } from 'unfurl.js';
import { createPreviewer } from '../../dist/index.js';
import { figure, mean, startScript, timed } from '../support/measure.mjs';
import { loadMetascraper } from '../support/peers.mjs';

/** Every third page keeps the run to a few minutes. */
const STEP = 3;

export default async function measure({ corpus, report }) {
  const site = await startScript('distant-site.mjs', corpus);
  const sent = async () => Number(await (await fetch(`${site.origin}/sent`)).text());
  const metascraper = await loadMetascraper();
  const glance = createPreviewer({ allow: site.host, render: 'never' });
  // `refresh` also asks for the icon again, as on a site never seen before.
  const readers = {
    unverified: (url) => glance.preview(url, { verify: false, refresh: true }),
    verified: (url) => glance.preview(url, { refresh: true }),
    unfurl: (url) => unfurl(url),
    metascraper: async (url) => metascraper({ url, html: await (await fetch(url)).text() }),
  };

  for (const [kind, label] of [
    ['page', 'uncompressed'],
    ['gzip', 'gzipped'],
  ]) {
    const results = {};
    for (const [name, read] of Object.entries(readers)) {
      await sent();
      for (const index of [1, 2, 4]) await read(`${site.origin}/${kind}/${index}`);
      const before = await sent();
      const times = [];
      for (let index = 0; index < site.count; index += STEP)
        times.push(await timed(() => read(`${site.origin}/${kind}/${index}`)));
      results[name] = { ms: mean(times), kB: ((await sent()) - before) / times.length / 1000 };
    }
    const shown = (name) => `${figure(results[name].ms)} ms, ${figure(results[name].kB)} kB`;
    const baseline = `unfurl.js ${shown('unfurl')}; metascraper ${shown('metascraper')}`;
    const fastest = Math.min(results.unfurl.ms, results.metascraper.ms);
    for (const [name, target] of [
      ['unverified', 1],
      ['verified', undefined],
    ]) {
      report({
        work: `Uncached preview, ${label}, ${name}`,
        ours: shown(name),
        baseline,
        ratio: fastest / results[name].ms,
        target,
      });
    }
  }
  await glance.close();
  site.stop();
}
