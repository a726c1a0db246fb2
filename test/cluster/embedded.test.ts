import { expect, onTestFinished, test } from 'vitest';
import { gate, outcomes, page, pathsOf, siteForTest } from '../jobs/harness.js';
import { folderForTest } from '../store/fixtures.js';
import { startCli } from '../support/cli.js';
import { eventually } from '../support/services.js';
import { send } from '../support/site.js';
import { clientOf } from './client.js';

test('a job and its webhook survive kill -9, and no finished page is fetched again', async () => {
  const late = gate();
  const site = await siteForTest({
    '*': (request, response) => (Number(request.url.split('-')[1]) < 20 ? page : late.route)(request, response),
    '/hook': send('', 'text/plain'),
  });
  const args = ['serve', '--port', '0', '--data-dir', folderForTest(), '--allow', site.host, '--host-delay', '0'];
  async function serve() {
    const server = await startCli(args);
    onTestFinished(() => server.stop('SIGKILL'));
    return { ...server, ...clientOf(server) };
  }

  const first = await serve();
  const urls = site.urls(60);
  const id = await first.submit(urls, { webhook: site.url('/hook') });
  await first.reaches(id, { done: 20 });
  const justAccepted = await first.submit(['not a URL']);
  await first.stop('SIGKILL');
  late.open();

  const second = await serve();
  expect(outcomes(await second.results(id))).toEqual(pathsOf(urls));
  expect(outcomes(await second.results(justAccepted))).toEqual(['INVALID_URL']);
  await second.reaches(id, { state: 'done', total: 60, done: 60, failed: 0 });
  expect(pathsOf(urls.slice(0, 20)).map(site.hits)).toEqual(Array(20).fill(1));
  await eventually(() => expect(site.hits('/hook')).toBe(1));
  expect(await second.stop()).toBe(0);
});
