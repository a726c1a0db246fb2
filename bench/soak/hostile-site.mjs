import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { serveForParent } from '../support/measure.mjs';
import { article } from '../support/pages.mjs';

// `/KIND/anything` misbehaves in the way that KIND names.

const html = (response, headers = {}) => response.writeHead(200, { 'content-type': 'text/html', ...headers });
const pictured = (kind) => article('Tide tables', 20_000, `<meta property="og:image" content="/${kind}/cover.png">`);
const scripted = (script) => (response) => html(response).end(`${article('Tide tables')}<script>${script}</script>`);
const HEAD = pictured('picture').slice(0, 900);
const BOMB = gzipSync(HEAD + ' '.repeat(200e6));
const FILLER = Buffer.from('<p>More and more.</p>'.repeat(3000));
const PICTURE = await sharp({ create: { width: 800, height: 420, channels: 3, background: 'teal' } })
  .png()
  .toBuffer();

function* endless() {
  yield HEAD;
  for (;;) yield FILLER;
}

const KINDS = {
  good: (response) => html(response).end(pictured('picture')),
  picture: (response) => response.writeHead(200, { 'content-type': 'image/png' }).end(PICTURE),
  'picture-hangs': (response) => html(response).end(pictured('hang')),
  'picture-is-junk': (response) => html(response).end(pictured('junk')),
  hang: () => {},
  reset: (response) => response.socket.resetAndDestroy(),
  'reset-midway': (response) => html(response).write(HEAD, () => response.destroy()),
  drip(response) {
    html(response).write(HEAD);
    const timer = setInterval(() => response.write('.'), 100);
    response.on('close', () => clearInterval(timer));
  },
  loop: (response, url) => response.writeHead(302, { location: url }).end(),
  huge: (response) => Readable.from(endless()).pipe(html(response)),
  bomb: (response) => html(response, { 'content-encoding': 'gzip' }).end(BOMB),
  junk: (response) => html(response, { 'content-encoding': 'br' }).end(randomBytes(4000)),
  'not-http': (response) => response.socket.end('SSH-2.0-OpenSSH\r\n'),
  error: (response) => response.writeHead(500).end(),
  spin: scripted('for (;;);'),
  dialogs: scripted('alert(1); confirm(2); onbeforeunload = () => "Stay"'),
  poll: scripted('setInterval(() => fetch("/error/" + Math.random()), 100)'),
  reload: scripted('setTimeout(() => location.reload(), 50)'),
};

await serveForParent(
  createServer(({ url }, response) =>
    (KINDS[url.split('/')[1]] ?? ((missing) => missing.writeHead(404).end()))(response, url),
  ),
);
