import { errorFromBody, PreviewError } from '../errors.js';

const KEY_ITEM = 'linkglance-api-key';

export type Query = Record<string, string>;

/** The server's base address, which may have a path behind a reverse proxy. */
export const BASE = new URL('.', location.href).href;

let apiKey = '';
try {
  apiKey = sessionStorage.getItem(KEY_ITEM) ?? '';
} catch {
  // Storage is blocked: the key is asked for on each visit.
}

export const hasKey = (): boolean => apiKey !== '';

export function rememberKey(key: string): void {
  apiKey = key;
  try {
    sessionStorage.setItem(KEY_ITEM, key);
  } catch {
    // Storage is blocked: the key lasts until the page is left.
  }
}

/** Calls this server, with `html` as a POST. Rejects with a `PreviewError` when the server refuses. */
async function request(route: string, query: Query, signal: AbortSignal, html?: string): Promise<Response> {
  const headers = new Headers(apiKey ? { authorization: `Bearer ${apiKey}` } : {});
  if (html !== undefined) headers.set('content-type', 'text/html; charset=utf-8');
  const response = await fetch(`${BASE}${route}?${new URLSearchParams(query)}`, {
    method: html === undefined ? 'GET' : 'POST',
    body: html,
    headers,
    signal,
    // The browser's own copy would hide a change that the server already knows of.
    cache: 'no-cache',
    // A signed URL may redirect to a CDN, which is another host.
    redirect: 'manual',
  });
  if (response.ok) return response;
  const body = await response.json().catch(() => null);
  throw body?.error?.code
    ? errorFromBody(body.error)
    : new PreviewError('INTERNAL', `The server answered with status ${response.status}.`);
}

export async function fetchJson<Body>(route: string, query: Query, signal: AbortSignal, html?: string): Promise<Body> {
  return (await request(route, query, signal, html)).json();
}

export interface LoadedPicture {
  /** A `blob:` address that lasts until `signal` aborts. */
  src: string;
  width: number;
  height: number;
  bytes: number;
}

/** An `img` cannot send the key, so pictures are fetched first. */
export async function fetchPicture(route: string, query: Query, signal: AbortSignal): Promise<LoadedPicture> {
  const blob = await (await request(route, query, signal)).blob();
  signal.throwIfAborted();
  const image = new Image();
  image.src = URL.createObjectURL(blob);
  signal.addEventListener('abort', () => URL.revokeObjectURL(image.src));
  await new Promise((resolve, reject) => {
    image.onload = resolve;
    image.onerror = () => reject(new PreviewError('NO_IMAGE', 'This browser cannot show the picture.'));
  });
  signal.throwIfAborted();
  return { src: image.src, width: image.naturalWidth, height: image.naturalHeight, bytes: blob.size };
}
