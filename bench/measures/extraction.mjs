import ogs from 'open-graph-scraper';
import { unfurl } from 'unfurl.js';
import { extract } from '../../dist/extract/index.js';
import { figure, loadCorpus, median, timed } from '../support/measure.mjs';
import { loadMetascraper } from '../support/peers.mjs';

export default async function measure({ corpus, report }) {
  const pages = loadCorpus(corpus);
  const metascraper = await loadMetascraper();
  const headers = new Headers({ 'content-type': 'text/html' });
  const readers = {
    linkglance: ({ url, bytes }) => extract(bytes, { url, contentType: 'text/html' }),
    unfurl: ({ url, bytes }) =>
      unfurl(url, { oembed: false, fetch: async () => ({ status: 200, headers, arrayBuffer: async () => bytes }) }),
    ogs: ({ bytes }) => ogs({ html: bytes.toString() }).catch(() => {}),
    metascraper: ({ url, bytes }) => metascraper({ url, html: bytes.toString(), validateUrl: false }),
  };
  const ms = {};
  for (const [name, read] of Object.entries(readers)) {
    const passes = [];
    // The slow ones are warm long before their first pass ends.
    while (passes.length < (name === 'linkglance' || name === 'unfurl' ? 7 : 1)) {
      passes.push(
        await timed(async () => {
          for (const page of pages) await read(page);
        }),
      );
    }
    ms[name] = median(passes) / pages.length;
  }
  report({
    work: 'All fields from a corpus page',
    ours: `${figure(ms.linkglance)} ms`,
    baseline: `unfurl.js ${figure(ms.unfurl)} ms, open-graph-scraper ${figure(ms.ogs)} ms, metascraper ${figure(ms.metascraper)} ms`,
    ratio: ms.unfurl / ms.linkglance,
    target: 4,
  });
}
