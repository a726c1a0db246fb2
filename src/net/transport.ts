import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import type { Duplex } from 'node:stream';
import tls from 'node:tls';
import { PreviewError } from '../errors.js';
import { Deadline, untilAborted, within } from '../flow/deadline.js';
import { networkFailure } from './failure.js';
import { type Guard, portOf } from './guard.js';

const POOL: http.AgentOptions = { keepAlive: true, timeout: 15_000, maxFreeSockets: 32 };
/** Node's 250 ms gives up on a distant host's first address before it can answer. */
const ATTEMPT_MS = 1000;
const PROXY_DNS_MS = 1500;
const PROXY_TUNNEL_MS = 15_000;

interface Outgoing {
  method: string;
  headers: http.OutgoingHttpHeaders;
  maxHeaderSize?: number;
}

const unbracket = (host: string): string => host.replace(/^\[|\]$/g, '');

export function basicAuth({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  // Percent escapes stand for bytes, which need not be valid UTF-8.
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return `Basic ${Buffer.from(bytes, 'latin1').toString('base64')}`;
}

/** Whether a request failed because the other side had closed its pooled connection. */
function wasStale(request: http.ClientRequest, error: unknown): boolean {
  return request.reusedSocket && (error as NodeJS.ErrnoException).code === 'ECONNRESET';
}

/**
 * TLS inside a tunnel, whose handshake waits until the request has taken the socket, as on a direct connection.
 * Node 24 refuses a socket that holds unread bytes, and a quick site's half of the handshake would be just that.
 */
function secureTunnel(socket: Duplex, host: string, servername: string): tls.TLSSocket {
  const secured = tls.connect({ socket: Object.assign(socket, { connecting: true }), host, servername });
  setImmediate(() => {
    Object.assign(socket, { connecting: false });
    if (!socket.destroyed && !secured.destroyed) socket.emit('connect');
  });
  return secured;
}

/** The only place that opens a socket to another site: directly or by the upstream proxy, always past the guard. */
export class Transport {
  readonly guard: Guard;
  readonly #proxy: URL | undefined;
  readonly #plain = new http.Agent(POOL);
  readonly #secure = new https.Agent(POOL);
  readonly #tunnelled = new https.Agent(POOL);
  readonly #agents = [this.#plain, this.#secure, this.#tunnelled];

  constructor(guard: Guard, proxy?: string) {
    this.guard = guard;
    this.#proxy = proxy === undefined ? undefined : new URL(proxy);
    Object.assign(this.#tunnelled, { createConnection: this.#connectTls.bind(this) });
  }

  /**
   * Makes a request on a pooled connection. `exchange` listens for its errors, ends it and aborts it. If the other
   * side turns out to have closed that connection, a GET goes once more.
   */
  async request<Answer>(
    url: URL,
    outgoing: Outgoing,
    signal: AbortSignal,
    exchange: (request: http.ClientRequest) => Promise<Answer>,
  ): Promise<Answer> {
    const request = await this.#start(url, outgoing, signal);
    try {
      return await exchange(request);
    } catch (error) {
      if (!wasStale(request, error) || outgoing.method !== 'GET' || signal.aborted) throw error;
      this.#dropIdle(request.host);
      return exchange(await this.#start(url, outgoing, signal));
    }
  }

  /** When one idle connection to a host is dead, the others are likely to be. */
  #dropIdle(host: string): void {
    for (const agent of this.#agents) {
      for (const [name, sockets = []] of Object.entries(agent.freeSockets)) {
        if (name.startsWith(`${host}:`)) for (const socket of [...sockets]) socket.destroy();
      }
    }
  }

  async #start(url: URL, outgoing: Outgoing, signal: AbortSignal): Promise<http.ClientRequest> {
    this.guard.checkUrl(url);
    const port = portOf(url);
    const path = url.pathname + url.search;
    const target = { ...outgoing, host: unbracket(url.hostname), port, path };
    const secure = url.protocol === 'https:';
    if (!this.#proxy) {
      const options = { ...target, ...(await this.#pinned(url.hostname, port, signal)) };
      return secure
        ? https.request({ ...options, agent: this.#secure })
        : http.request({ ...options, agent: this.#plain });
    }
    await this.#checkBehindProxy(url.hostname, port, signal);
    if (secure) return https.request({ ...target, agent: this.#tunnelled });
    return this.#askProxy(this.#proxy, { ...outgoing, path: url.origin + path }, url.host);
  }

  /** A raw connection to a host, for the browser's HTTPS and WebSocket tunnels. */
  async tunnel(host: string, port: number, signal: AbortSignal): Promise<Duplex> {
    if (this.#proxy) {
      await this.#checkBehindProxy(host, port, signal);
      return this.#tunnelByProxy(this.#proxy, host, port, signal);
    }
    const socket = net.connect({
      host: unbracket(host),
      port,
      noDelay: true,
      ...(await this.#pinned(host, port, signal)),
    });
    try {
      await untilAborted(once(socket, 'connect'), signal);
      return socket;
    } catch (error) {
      socket.destroy();
      throw signal.aborted ? signal.reason : networkFailure(error, host);
    }
  }

  close(): void {
    for (const agent of this.#agents) agent.destroy();
  }

  /** Socket options that connect only to addresses the guard has passed, with no second look-up. */
  async #pinned(host: string, port: number, signal: AbortSignal): Promise<Partial<net.TcpNetConnectOpts>> {
    const resolving = this.guard.resolve(host, port).catch((error) => Promise.reject(networkFailure(error, host)));
    const addresses = (await untilAborted(resolving, signal)).map((address) => ({
      address,
      family: net.isIP(address),
    }));
    return {
      autoSelectFamily: true,
      autoSelectFamilyAttemptTimeout: ATTEMPT_MS,
      lookup: (_host, _options, done) => process.nextTick(done, null, addresses),
    };
  }

  /** The proxy resolves names itself, so one that this machine cannot resolve is left to it. */
  async #checkBehindProxy(host: string, port: number, signal: AbortSignal): Promise<void> {
    const checking = this.guard.resolve(host, port).catch((error) => {
      if (error instanceof PreviewError) throw error;
    });
    await untilAborted(within(PROXY_DNS_MS, checking), signal);
  }

  #askProxy(proxy: URL, options: Outgoing & { path: string }, host: string): http.ClientRequest {
    const authorization = basicAuth(proxy);
    const headers = { ...options.headers, host, ...(authorization && { 'proxy-authorization': authorization }) };
    const name = unbracket(proxy.hostname);
    const request = { ...options, headers, host: name, port: portOf(proxy) };
    if (proxy.protocol === 'http:') return http.request({ ...request, agent: this.#plain });
    // Left alone, Node would check the proxy's certificate against the Host header.
    return https.request({ ...request, agent: this.#secure, servername: net.isIP(name) ? '' : name });
  }

  async #tunnelByProxy(proxy: URL, host: string, port: number, signal: AbortSignal): Promise<Duplex> {
    const authority = `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;
    const request = this.#askProxy(proxy, { method: 'CONNECT', path: authority, headers: {} }, authority).end();
    try {
      const connected = await untilAborted(once(request, 'connect'), signal);
      const [{ statusCode }, socket, head] = connected as [http.IncomingMessage, net.Socket, Buffer];
      if (statusCode !== 200) {
        socket.destroy();
        throw new PreviewError('UNREACHABLE', `The upstream proxy answered ${statusCode} for ${authority}.`);
      }
      if (head.length > 0) socket.unshift(head);
      return socket.setTimeout(0);
    } catch (error) {
      request.destroy();
      if (signal.aborted) throw signal.reason;
      if (!wasStale(request, error)) throw networkFailure(error, 'the upstream proxy');
      this.#dropIdle(request.host);
      return this.#tunnelByProxy(proxy, host, port, signal);
    }
  }

  #connectTls(
    { host, port, servername }: { host: string; port: number; servername: string },
    done: (error: unknown, socket?: Duplex) => void,
  ): void {
    const deadline = new Deadline(PROXY_TUNNEL_MS, 'The connection through the upstream proxy');
    this.#tunnelByProxy(this.#proxy as URL, host, port, deadline.signal)
      .then((socket) => done(null, secureTunnel(socket, host, servername)), done)
      .finally(() => deadline.clear());
  }
}
