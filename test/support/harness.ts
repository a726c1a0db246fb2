import { mkdtemp, rm } from 'node:fs/promises';
import { request as httpRequest } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createPreviewer } from '../../src/index.js';
import { type Site, startSite } from './site.js';

// Each of these lasts until the test that made it has finished.

export async function testSite(routes: Parameters<typeof startSite>[0] = {}) {
  const site = await startSite(routes);
  onTestFinished(() => site.close());
  return site;
}

export async function testFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'glance-test-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

export function testPreviewer(sites: Site | Site[], options = {}) {
  const glance = createPreviewer({ allow: [sites].flat().map(({ host }) => host), ...options });
  onTestFinished(() => glance.close());
  return glance;
}

export async function testServer(sites: Site | Site[], options = {}) {
  const { createServer } = await import('../../src/server/index.js');
  const allow = [sites].flat().map(({ host }) => host);
  const server = await createServer({ port: 0, logLevel: 'silent', dataDir: await testFolder(), allow, ...options });
  onTestFinished(() => server.close());
  const url = await server.listen();
  const call = (path: string, query = {}, init: RequestInit = {}) =>
    fetch(`${url}${path}?${new URLSearchParams(query)}`, init);
  const json = async (path: string, query = {}, init: RequestInit = {}) => (await call(path, query, init)).json();
  return { url, call, json, close: server.close };
}

/** A request with headers that `fetch` will not send, such as `Host`. */
export function rawRequest(url: string, options = {}): Promise<{ status: number; body: string }> {
  return new Promise((resolve, reject) => {
    httpRequest(url, options, async (response) =>
      resolve({ status: response.statusCode, body: (await response.toArray()).join('') }),
    )
      .on('error', reject)
      .end();
  });
}

export const pageWith = (title: string, head = '') =>
  `<!doctype html><html><head><meta property="og:title" content="${title}">${head}</head><body><p>Text.</p></body></html>`;

export const ogImage = (url: string) => `<meta property="og:image" content="${url}">`;

/** What a promise was rejected with. */
export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  );

/** A route that holds its answers back until `open()`. */
export function gated(page: string) {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  const route = async (_request, response) => {
    await opened;
    response.writeHead(200, { 'content-type': 'text/html' }).end(page);
  };
  return { route, open };
}
