import { setTimeout as sleep } from 'node:timers/promises';
import { getJson, serve } from '../support/linkglance.mjs';
import { figure, inParallel, memoryOf, startScript } from '../support/measure.mjs';

export default async function measure({ report }) {
  const site = await startScript('plain-site.mjs');
  // The pages would come from 100 hosts, so the cap on one host must not hold them back.
  const server = await serve(['--allow', site.host, '--host-concurrency', '100']);
  await getJson(server.address('/v1/preview', { url: `${site.origin}/2000/` }));
  await sleep(2000);
  const idle = memoryOf(server.pid);
  report({ work: 'Idle server after one preview', ours: `${figure(idle)} MB`, value: idle, limit: 120 });

  const url = (index) => `${site.origin}/${5 * 2 ** 20 - 2000}/${index}`;
  await inParallel(100, 100, (index) =>
    getJson(server.address('/v1/preview', { url: url(index), timeout: 120_000, raw: true })),
  );
  const peak = memoryOf(server.pid, 'VmHWM');
  report({ work: 'Peak with 100 concurrent 5 MiB pages', ours: `${figure(peak)} MB`, value: peak, limit: 500 });
  await server.stop();
  site.stop();
}
