import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { serve } from '../support/linkglance.mjs';
import { figure, memoryOf, startScript } from '../support/measure.mjs';

// Each default limit on a new server, first just within it and then past it. Needs util-linux's prlimit.

const [KIB, MIB] = [2 ** 10, 2 ** 20];
/** On the writable memory of the server, and of each process that it starts. */
const CAP = 1024 * MIB;
const PATIENT = { timeout: 60_000 };

/** The error's code, else the first warning's, else the picture's format and size, else "ok". */
async function outcomeOf(response) {
  const body = Buffer.from(await response.arrayBuffer());
  if (response.headers.get('content-type').startsWith('image/')) {
    const { format, width, height } = await sharp(body).metadata();
    return `${format} ${width}×${height}`;
  }
  const { error, warnings } = JSON.parse(body);
  return error?.code ?? warnings?.[0]?.code ?? 'ok';
}

const ask = ({ server, site }, route, path, query) =>
  fetch(server.address(`/v1/${route}`, { url: `${site.origin}/${path}`, ...PATIENT, ...query })).then(outcomeOf);

// A call takes `{ server, site }` and a size, and gives the outcome.
const sized = (route, kind, query) => (setting, size) => ask(setting, route, `${kind}/${size}/`, query);
const preview = (kind) => sized('preview', kind, { raw: true });
const thumbnail = (kind) => sized('image', kind, { width: 150, format: 'webp' });
const longUrl = (setting, size) => ask(setting, 'preview', `page/2000/${'x'.repeat(size)}`, { raw: true });
const widePage = (setting, width) => ask(setting, 'screenshot', 'tall/16000/', { width, fullPage: true });
const tallPage = sized('screenshot', 'tall', { fullPage: true });

function job({ server, site }, size) {
  const urls = Array.from({ length: size }, (_, index) => `${site.origin}/page/2000/${index}`);
  return fetch(server.address('/v1/jobs'), { method: 'POST', body: JSON.stringify({ urls }) }).then(outcomeOf);
}

async function crowd(setting, size) {
  const hang = (_, index) => ask(setting, 'preview', `hang/0/${size}-${index}`, { timeout: 5000 });
  return [...new Set(await Promise.all(Array.from({ length: size }, hang)))].sort().join();
}

// name: [call, [size, outcome] within the limit, the same past it]
const TRIALS = {
  'URL length': [longUrl, [8000, 'ok'], [9000, 'INVALID_URL']],
  Redirects: [preview('redirects'), [10, 'ok'], [11, 'TOO_MANY_REDIRECTS']],
  Headers: [preview('header'), [63 * KIB, 'ok'], [65 * KIB, 'TOO_LARGE']],
  HTML: [preview('page'), [5 * MIB - 2000, 'ok'], [50 * MIB, 'BODY_TRUNCATED']],
  'Picture file': [thumbnail('padded'), [20 * MIB, 'webp 150×8'], [21 * MIB, 'TOO_LARGE']],
  'Pixels, JPEG': [thumbnail('jpeg'), [50e6, 'webp 150×75'], [51e6, 'TOO_LARGE']],
  'Pixels, progressive JPEG': [thumbnail('progressive'), [50e6, 'webp 150×75'], [51e6, 'TOO_LARGE']],
  'Pixels, PNG': [thumbnail('png'), [50e6, 'webp 150×75'], [51e6, 'TOO_LARGE']],
  PDF: [preview('pdf'), [30 * MIB - 4000, 'ok'], [31 * MIB, 'PDF_UNREADABLE']],
  'Screenshot width': [widePage, [4096, 'webp 4096×16016'], [4097, 'INVALID_OPTION']],
  'Screenshot height': [tallPage, [16_000, 'webp 1280×16016'], [1e6, 'webp 1280×16383']],
  'Bytes in the browser': [sized('screenshot', 'heavy'), [49 * MIB, 'webp 1280×720'], [60 * MIB, 'TOO_LARGE']],
  'Waiting requests': [crowd, [512, 'TIMEOUT'], [600, 'BUSY,TIMEOUT']],
  'URLs in a job': [job, [100_000, 'ok'], [100_001, 'REQUEST_TOO_LARGE']],
};

export default async function measure({ report }) {
  const site = await startScript('../limits/site.mjs');
  for (const [name, [call, ...steps]] of Object.entries(TRIALS)) {
    const server = await serve(['--allow', site.host]);
    execFileSync('prlimit', ['--pid', server.pid, `--data=${CAP}`]);
    const faults = [];
    for (const [size, expected] of steps) {
      const outcome = await call({ server, site }, size);
      if (outcome !== expected) faults.push(`${size} gave ${outcome}, not ${expected}`);
    }
    const peak = memoryOf(server.pid, 'VmHWM');
    if ((await server.stop()) !== 0) faults.push('the server did not end well');
    report({ work: `Limit: ${name}`, ours: `peak ${figure(peak)} MB`, faults });
  }
  site.stop();
}
