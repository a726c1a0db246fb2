import { extract } from '../../dist/extract/index.js';
import { getJson, serve } from '../support/linkglance.mjs';
import { figure, median, memoryOf, startScript, timed } from '../support/measure.mjs';
import { article } from '../support/pages.mjs';

/** Ten times the cost, and room for a timer's noise. */
const LINEAR = 12;

async function medianOf(count, work) {
  const times = [];
  while (times.length < count) times.push(await timed(() => work(times.length)));
  return median(times);
}

async function batchOf(site, size) {
  // With no memory cache, every look-up afterwards goes to the database.
  const server = await serve(['--allow', site.host, '--host-delay', '0', '--no-verify', '--memory-cache', '1']);
  const urls = Array.from({ length: size }, (_, index) => `${site.origin}/2000/${index}`);
  const job = await timed(async () => {
    const { id } = await getJson(server.address('/v1/jobs'), { method: 'POST', body: JSON.stringify({ urls }) });
    const results = await (await fetch(server.address(`/v1/jobs/${id}/results`))).text();
    if (results.split('"preview":').length - 1 !== size) throw new Error('The job did not preview every URL.');
  });
  const costs = {
    job,
    memory: memoryOf(server.pid, 'VmHWM'),
    get: await medianOf(201, (index) => getJson(server.address('/v1/preview', { url: urls[index * 7] }))),
    list: await medianOf(21, () => getJson(server.address('/v1/previews'))),
    search: await medianOf(21, () => getJson(server.address('/v1/previews', { q: 'absent' }))),
  };
  await server.stop();
  return costs;
}

export default async function measure({ report }) {
  const growth = (work, [small, large], unit) =>
    report({
      work,
      ours: `${figure(large)} ${unit}, ${figure(large / small)} times`,
      baseline: `${figure(small)} ${unit}`,
      value: large / small,
      limit: LINEAR,
    });

  const shapes = {
    'A page of 5 MB, against 0.5 MB': (scale) => article('Tides', 500_000 * scale),
    '200,000 nested tags, against 20,000': (scale) => '<div>'.repeat(20_000 * scale),
  };
  for (const [work, make] of Object.entries(shapes)) {
    const times = [];
    for (const bytes of [1, 10].map((scale) => Buffer.from(make(scale))))
      times.push(await medianOf(31, () => extract(bytes)));
    growth(work, times, 'ms');
  }

  const site = await startScript('plain-site.mjs');
  const runs = [await batchOf(site, 2000), await batchOf(site, 20_000)];
  site.stop();
  const of = (name) => runs.map((run) => run[name]);
  growth('A job of 20,000 URLs, against 2,000', of('job'), 'ms');
  growth('Peak memory during that job', of('memory'), 'MB');
  growth('One stored preview among 20,000, against 2,000', of('get'), 'ms');
  growth('A page of their list', of('list'), 'ms');
  growth('A search that finds none of them', of('search'), 'ms');
}
