import { execFileSync } from 'node:child_process';
import { serve } from '../support/linkglance.mjs';
import { figure, memoryOf, startScript } from '../support/measure.mjs';

// Each default limit on a new server, first just within it and then past it. Needs util-linux's prlimit.

const [KIB, MIB] = [2 ** 10, 2 ** 20];
/** On the writable memory of the server, and of each process that it starts. */
const CAP = 1024 * MIB;
const PATIENT = { timeout: 60_000 };

/** The error's code, else the first warning's, else the picture's type, else "ok". */
async function outcomeOf(response) {
  const type = response.headers.get('content-type');
  const body = Buffer.from(await response.arrayBuffer());
  if (!type.includes('json')) return type;
  const { error, warnings } = JSON.parse(body);
  return error?.code ?? warnings?.[0]?.code ?? 'ok';
}

function trialsFor(server, site) {
  const ask = (route, query) => (path) =>
    fetch(server.address(`/v1/${route}`, { url: `${site.origin}/${path}`, ...PATIENT, ...query })).then(outcomeOf);
  const preview = ask('preview', { raw: true });
  const thumbnail = ask('image', { width: 150, format: 'webp' });
  const fullPage = (width) => ask('screenshot', { width, fullPage: true });
  const job = (size) => {
    const urls = Array.from({ length: size }, (_, index) => `${site.origin}/page/2000/${index}`);
    return fetch(server.address('/v1/jobs'), { method: 'POST', body: JSON.stringify({ urls }) }).then(outcomeOf);
  };
  const crowd = async (size) => {
    const hang = ask('preview', { timeout: 5000 });
    const outcomes = await Promise.all(Array.from({ length: size }, (_, index) => hang(`hang/0/${size}-${index}`)));
    return [...new Set(outcomes)].sort().join();
  };
  const sized = (call, kind) => (size) => call(`${kind}/${size}/`);
  const WEBP = 'image/webp';

  // name: [call, [size, outcome] within the limit, the same past it]
  return {
    'URL length': [(size) => preview(`page/2000/${'x'.repeat(size)}`), [8000, 'ok'], [9000, 'INVALID_URL']],
    Redirects: [sized(preview, 'redirects'), [10, 'ok'], [11, 'TOO_MANY_REDIRECTS']],
    Headers: [sized(preview, 'header'), [63 * KIB, 'ok'], [65 * KIB, 'TOO_LARGE']],
    HTML: [sized(preview, 'page'), [5 * MIB - 2000, 'ok'], [50 * MIB, 'BODY_TRUNCATED']],
    'Picture file': [sized(thumbnail, 'padded'), [20 * MIB, WEBP], [21 * MIB, 'TOO_LARGE']],
    'Pixels, JPEG': [sized(thumbnail, 'jpeg'), [50e6, WEBP], [51e6, 'TOO_LARGE']],
    'Pixels, progressive JPEG': [sized(thumbnail, 'progressive'), [50e6, WEBP], [51e6, 'TOO_LARGE']],
    'Pixels, PNG': [sized(thumbnail, 'png'), [50e6, WEBP], [51e6, 'TOO_LARGE']],
    PDF: [sized(preview, 'pdf'), [30 * MIB - 4000, 'ok'], [31 * MIB, 'PDF_UNREADABLE']],
    'Screenshot width': [(width) => fullPage(width)('tall/16000/'), [4096, WEBP], [4097, 'INVALID_OPTION']],
    'Screenshot height': [sized(fullPage(1280), 'tall'), [16_000, WEBP], [1e6, WEBP]],
    'Bytes in the browser': [sized(ask('screenshot'), 'heavy'), [49 * MIB, WEBP], [60 * MIB, 'TOO_LARGE']],
    'Waiting requests': [crowd, [512, 'TIMEOUT'], [600, 'BUSY,TIMEOUT']],
    'URLs in a job': [job, [100_000, 'ok'], [100_001, 'REQUEST_TOO_LARGE']],
  };
}

export default async function measure({ report }) {
  const site = await startScript('../limits/site.mjs');
  for (const name of Object.keys(trialsFor())) {
    const server = await serve(['--allow', site.host]);
    execFileSync('prlimit', ['--pid', server.pid, `--data=${CAP}`]);
    const [call, ...steps] = trialsFor(server, site)[name];
    const faults = [];
    for (const [size, expected] of steps) {
      const outcome = await call(size);
      if (outcome !== expected) faults.push(`${size} gave ${outcome}, not ${expected}`);
    }
    const peak = memoryOf(server.pid, 'VmHWM');
    if ((await server.stop()) !== 0) faults.push('the server did not end well');
    report({ work: `Limit: ${name}`, ours: `peak ${figure(peak)} MB`, faults });
  }
  site.stop();
}
