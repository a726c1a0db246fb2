import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;
type Route = string | Handler;

/** A loopback site on a free port. A route is an HTML page or a handler; `*` catches the rest, else 404. */
export async function startSite(routes: Record<string, Route> = {}) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const route = routes[pathOf(request)] ?? routes['*'];
    if (typeof route === 'function') route(request, response);
    else response.writeHead(route === undefined ? 404 : 200, { 'content-type': 'text/html' }).end(route);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    server,
    routes,
    requests,
    port,
    /** As `allow` takes it. */
    host: `127.0.0.1:${port}`,
    url: (path = '/') => `http://127.0.0.1:${port}${path}`,
    hits: (path: string) => requests.filter((request) => pathOf(request) === path).length,
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

export type Site = Awaited<ReturnType<typeof startSite>>;

const pathOf = (request: IncomingMessage) => (request.url ?? '/').split('?')[0];

export const send =
  (body: string | Uint8Array, type: string, headers = {}, status = 200): Handler =>
  (_request, response) =>
    response
      .writeHead(status, { 'content-type': type, 'content-length': Buffer.byteLength(body), ...headers })
      .end(body);

export const redirect =
  (location: string, headers = {}): Handler =>
  (_request, response) =>
    response.writeHead(302, { location, ...headers }).end();
