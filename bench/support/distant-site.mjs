import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { loadCorpus, serveForParent } from './measure.mjs';

// Serves the corpus over a link with 50 ms of latency and 20 Mbit/s, which all connections share.
// `/page/N` and `/gzip/N` are pages, `/sent` counts bytes, and any other path is a picture, a manifest or oEmbed.

const LATENCY_MS = 50;
const BYTES_PER_MS = 20e6 / 8 / 1000;
const SLICE = 8192;

const corpus = loadCorpus(process.argv[2]);
const noise = { type: 'gaussian', mean: 128, sigma: 8 };
const draw = (width, height) => sharp({ create: { width, height, channels: 3, background: 'grey', noise } });
const [picture, icon] = [await draw(1200, 630).jpeg().toBuffer(), await draw(32, 32).png().toBuffer()];

let sent = 0;
let linkFreeAt = 0;

async function trickle(response, body) {
  let readyAt = performance.now();
  for (let at = 0; at < body.length && !response.destroyed; at += SLICE) {
    const slice = body.subarray(at, at + SLICE);
    // By the link's own clock, so that a late timer does not lower the rate.
    readyAt = linkFreeAt = Math.max(linkFreeAt, readyAt) + slice.length / BYTES_PER_MS;
    if (readyAt - performance.now() >= 1) await sleep(readyAt - performance.now());
    sent += slice.length;
    response.write(slice);
  }
  response.end();
}

/** Every host that a page names becomes this one, so that no request can leave the machine. */
function localise({ bytes }, host) {
  const page = bytes
    .toString('latin1')
    .replace(
      /(?:https?(?::|&#x?\w+;))?(?:\\?\/|&#x2f;|&#47;|\\u002f){2}[\w-]+(?:\.[\w-]+)+(?::\d+)?/gi,
      `http://${host}`,
    );
  const plain = Buffer.from(page, 'latin1');
  return { page: plain, gzip: gzipSync(plain) };
}

function answerTo({ url, headers }) {
  const [, kind, index] = /^\/(page|gzip)\/(\d+)$/.exec(url) ?? [];
  if (kind)
    return [
      200,
      { 'content-type': 'text/html', ...(kind === 'gzip' && { 'content-encoding': 'gzip' }) },
      pages[index][kind],
    ];
  if (/oembed|manifest|\.json/i.test(url))
    return [200, { 'content-type': 'application/json' }, Buffer.from('{"version":"1.0","type":"link"}')];
  const [type, body] = /icon/i.test(url) ? ['image/png', icon] : ['image/jpeg', picture];
  const last = Number(/^bytes=0-(\d+)$/.exec(headers.range ?? '')?.[1] ?? body.length);
  if (last >= body.length) return [200, { 'content-type': type }, body];
  return [206, { 'content-type': type, 'content-range': `bytes 0-${last}/${body.length}` }, body.subarray(0, last + 1)];
}

let pages;
const server = createServer(async (request, response) => {
  if (request.url === '/sent') {
    pages ??= corpus.map((page) => localise(page, request.headers.host));
    return response.end(String(sent));
  }
  const [status, headers, body] = answerTo(request);
  await sleep(LATENCY_MS);
  await trickle(response.writeHead(status, { ...headers, 'content-length': body.length }), body);
});
await serveForParent(server, { count: corpus.length });
