import { createServer } from 'node:http';
import { serveForParent } from './measure.mjs';
import { article } from './pages.mjs';

// Answers at once. `/SIZE/anything` is an article of about SIZE bytes.

const pages = new Map();

await serveForParent(
  createServer((request, response) => {
    const size = Number(request.url.split('/')[1]);
    if (!size) return response.writeHead(404).end();
    if (!pages.has(size)) pages.set(size, Buffer.from(article('Tide tables', size)));
    response.writeHead(200, { 'content-type': 'text/html' }).end(pages.get(size));
  }),
);
