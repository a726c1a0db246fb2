import { setMaxListeners } from 'node:events';
import { Readable } from 'node:stream';
import { chromium, type Browser as PlaywrightBrowser } from 'playwright-core';
import { PreviewError } from '../../errors.js';
import { Body } from '../../net/body.js';
import type { PageGate } from '../../net/browser-proxy-gate.js';
import {
  type Browser,
  BrowserCrash,
  type Cdp,
  DEAD_END_PROXY,
  headersWith,
  NO_PROXY_BYPASS,
  type PausedRequest,
  type Tab,
} from './driver.js';

const CONNECT = { timeout: 10_000 };
/** What switches do for a local browser: WebRTC's UDP ignores a proxy, and a pop-up can stall its opener's frames. */
const RESTRAINTS = 'delete window.RTCPeerConnection; delete window.webkitRTCPeerConnection; window.open = () => null;';
const OF_THE_TRANSFER = /^(connection|content-encoding|content-length|keep-alive|transfer-encoding)$/;

/**
 * A browser elsewhere cannot reach our loopback proxy. So we make its requests for it, over the DevTools connection,
 * and whatever cannot be caught that way meets a proxy that leads nowhere.
 */
export async function connectRemote(endpoint: string, openGate: () => PageGate): Promise<Browser> {
  const browser = await connect(endpoint);
  const gone = new AbortController();
  setMaxListeners(0, gone.signal);
  browser.on('disconnected', () => gone.abort(new BrowserCrash('The remote browser has gone.')));

  async function openTab(): Promise<Tab> {
    const context = await browser.newContext({
      proxy: { server: DEAD_END_PROXY, bypass: NO_PROXY_BYPASS },
      viewport: null,
      colorScheme: null,
      acceptDownloads: false,
      serviceWorkers: 'block',
    });
    await context.addInitScript(RESTRAINTS);
    const cdp = await context.newCDPSession(await context.newPage());
    const gate = openGate();
    return {
      cdp,
      gate,
      forward: (paused, added) => relay(cdp, gate, paused, added),
      close() {
        gate.close();
        return context.close();
      },
    };
  }

  return { version: browser.version(), gone: gone.signal, openTab, close: () => browser.close() };
}

/** A `ws://` address may speak the DevTools protocol or Playwright's own. */
async function connect(endpoint: string): Promise<PlaywrightBrowser> {
  try {
    return await chromium
      .connectOverCDP(endpoint, CONNECT)
      .catch((error) => (/^ws/i.test(endpoint) ? chromium.connect(endpoint, CONNECT) : Promise.reject(error)));
  } catch {
    // Neither the address nor Playwright's error, which repeats it: a hosted browser has its token there.
    throw new PreviewError(
      'BROWSER_UNAVAILABLE',
      `The remote browser at ${URL.parse(endpoint)?.host} did not answer as Chromium or as a Playwright server of our version. Check --browser.`,
    );
  }
}

async function relay(cdp: Cdp, gate: PageGate, paused: PausedRequest, added: Record<string, string>): Promise<void> {
  const { requestId, request } = paused;
  const url = new URL(request.url);
  const sent = Buffer.concat((request.postDataEntries ?? []).map(({ bytes = '' }) => Buffer.from(bytes, 'base64')));
  const answer = await gate.request(url, {
    method: request.method,
    headers: {
      ...headersWith(paused, added),
      'accept-encoding': 'gzip, deflate, br',
      ...(sent.length > 0 && { 'content-length': sent.length }),
    },
    body: sent.length > 0 ? Readable.from([sent]) : undefined,
  });
  const body = new Body(answer, url.host, gate.signal);
  const chunks: Buffer[] = [];
  try {
    for (let chunk = await body.read(); chunk; chunk = await body.read()) {
      gate.spend(chunk.length);
      chunks.push(chunk);
    }
  } finally {
    body.close();
  }
  await cdp.send('Fetch.fulfillRequest', {
    requestId,
    responseCode: answer.statusCode ?? 502,
    responsePhrase: answer.statusMessage || 'Unknown',
    responseHeaders: Object.entries(answer.headersDistinct)
      .filter(([name]) => !OF_THE_TRANSFER.test(name))
      .flatMap(([name, values = []]) => values.map((value) => ({ name, value }))),
    body: Buffer.concat(chunks).toString('base64'),
  });
}
