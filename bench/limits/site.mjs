import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { PDFDocument } from 'pdf-lib';
import sharp from 'sharp';
import { serveForParent } from '../support/measure.mjs';
import { article } from '../support/pages.mjs';

// `/KIND/N/anything` is a thing of that kind, N bytes, pixels or steps large.

const canvas = (pixels) =>
  sharp({
    create: { width: 10_000, height: pixels / 10_000, channels: 3, background: 'teal' },
    limitInputPixels: false,
  });

async function pdfOf(size) {
  const document = await PDFDocument.create();
  document.addPage().drawText('Tide tables');
  document.context.register(document.context.stream(randomBytes(size)));
  return document.save();
}

const FILES = {
  page: (size) => ['text/html', article('Tide tables', size)],
  tall: (height) => ['text/html', `<body style="height:${height}px;background:linear-gradient(teal,gold)">Tides`],
  heavy: (size) => ['text/html', `${article('Tide tables')}<script src="/script/${size}/"></script>`],
  script: (size) => ['text/javascript', Buffer.alloc(size, ' ')],
  padded: async (size) => ['image/jpeg', Buffer.concat([await canvas(5e6).jpeg().toBuffer()], size)],
  jpeg: async (pixels) => ['image/jpeg', await canvas(pixels).jpeg().toBuffer()],
  progressive: async (pixels) => [
    'image/jpeg',
    await canvas(pixels).jpeg({ progressive: true, chromaSubsampling: '4:4:4' }).toBuffer(),
  ],
  png: async (pixels) => ['image/png', await canvas(pixels).png().toBuffer()],
  pdf: async (size) => ['application/pdf', await pdfOf(size)],
};

const files = new Map();

await serveForParent(
  createServer(async ({ url }, response) => {
    const [, kind, digits] = url.split('/');
    const size = Number(digits);
    if (kind === 'hang') return;
    if (kind === 'redirects') {
      return response.writeHead(302, { location: size > 1 ? `/redirects/${size - 1}/` : '/page/2000/' }).end();
    }
    if (kind === 'header') {
      return response.writeHead(200, { 'content-type': 'text/html', 'x-pad': 'x'.repeat(size) }).end(article('Tides'));
    }
    if (!FILES[kind]) return response.writeHead(404).end();
    if (!files.has(kind + size)) files.set(kind + size, FILES[kind](size));
    const [type, body] = await files.get(kind + size);
    response.writeHead(200, { 'content-type': type, 'content-length': Buffer.byteLength(body) }).end(body);
  }),
);
