import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { FastifyInstance } from 'fastify';

const HTML = 'text/html; charset=utf-8';
const SVG = 'image/svg+xml';
const SCRIPT = 'text/javascript; charset=utf-8';

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

interface Asset {
  /** Its name in `dist/web`. */
  file: string;
  type: string;
  headers?: Record<string, string>;
}

const ASSETS: Record<string, Asset> = {
  '/': { file: 'index.html', type: HTML },
  '/playground/main.js': { file: 'main.js', type: SCRIPT },
  '/playground/style.css': { file: 'style.css', type: 'text/css; charset=utf-8' },
  '/playground/icon.svg': { file: 'icon.svg', type: SVG },
  '/sample': { file: 'sample.html', type: HTML },
  '/playground/sample-icon.svg': { file: 'sample-icon.svg', type: SVG },
  '/playground/sample-cover.png': { file: 'sample-cover.png', type: 'image/png' },
  '/element.js': {
    file: 'element.js',
    type: SCRIPT,
    // Other sites load it, and a module script is fetched with CORS.
    headers: {
      'access-control-allow-origin': '*',
      'cross-origin-resource-policy': 'cross-origin',
      'cache-control': 'public, max-age=3600',
    },
  },
};

async function load(file: string): Promise<{ body: Buffer; etag: string }> {
  const body = await readFile(createRequire(import.meta.url).resolve(`#dist/web/${file}`));
  return { body, etag: `"${createHash('sha256').update(body).digest('base64url').slice(0, 22)}"` };
}

/** Adds the playground at `/` and the custom element at `/element.js`. Neither needs a key. */
export function registerPlayground(app: FastifyInstance): void {
  for (const [path, { file, type, headers }] of Object.entries(ASSETS)) {
    let loaded: Awaited<ReturnType<typeof load>> | undefined;
    app.get(path, { config: { public: true } }, async (request, reply) => {
      loaded ??= await load(file);
      reply.headers({
        etag: loaded.etag,
        'cache-control': 'no-cache',
        'content-security-policy': CONTENT_SECURITY_POLICY,
        'referrer-policy': 'no-referrer',
        'x-content-type-options': 'nosniff',
        ...headers,
      });
      if (request.headers['if-none-match']?.includes(loaded.etag)) return reply.code(304).send();
      return reply.type(type).send(loaded.body);
    });
  }
}
