import { createRequire } from 'node:module';
import { LRUCache } from 'lru-cache';
import { PreviewError, toPreviewError } from '../errors.js';
import { untilAborted, withDeadline } from '../flow/deadline.js';
import { asRequested } from '../url.js';
import type { HttpClient, HttpResponse } from './client.js';

interface Rules {
  isAllowed(url: string, agent: string): boolean | undefined;
  getCrawlDelay(agent: string): number | undefined;
}

/** A site's rules for us, none, or why its pages may not be fetched for now. */
interface Verdict {
  rules?: Rules;
  agents?: string[];
  failure?: PreviewError;
  size: number;
}

// RFC 9309 asks that 500 KiB be read, and that a copy be kept for a day at most.
const MAX_BYTES = 512 * 1024;
const KEEP_MS = 3_600_000;
const KEEP_FAILURE_MS = 5000;
const TIMEOUT_MS = 5000;
const LONGEST_CRAWL_DELAY_MS = 300_000;

async function readText({ body }: HttpResponse): Promise<string> {
  const bytes = await body.peek(MAX_BYTES);
  const text = bytes.toString('utf8', 0, MAX_BYTES);
  // Half a rule could forbid or allow more than the whole.
  return bytes.length < MAX_BYTES ? text : text.slice(0, text.lastIndexOf('\n') + 1);
}

/** The names to answer to: those in the user agent that the file has a group for, else our own. */
function namesIn(text: string, userAgent: string): string[] {
  const groups = new Set(
    Array.from(text.matchAll(/user-agent[ \t]*:[ \t]*([\w-]+)/gi), ([, name]) => name?.toLowerCase()),
  );
  const products = userAgent.toLowerCase().match(/[\w-]+(?=\/)|^[\w-]+/g) ?? [];
  const named = [...products, 'linkglance'].filter((name) => name !== 'mozilla' && groups.has(name));
  return named.length > 0 ? named : ['linkglance'];
}

/** Each site's robots.txt, fetched once and kept for an hour. */
export class RobotsCache {
  readonly #client: HttpClient;
  readonly #sites = new LRUCache<string, Verdict>({
    max: 10_000,
    maxSize: 8 * 1024 * 1024,
    sizeCalculation: ({ size }) => size + 1,
    ttl: KEEP_MS,
    ignoreFetchAbort: true,
    fetchMethod: async (origin, _stale, { options }) => {
      try {
        return await withDeadline(TIMEOUT_MS, 'Fetching robots.txt', undefined, ({ signal }) =>
          this.#fetch(origin, signal),
        );
      } catch (error) {
        const failure = toPreviewError(error);
        // RFC 9309 counts a redirect loop as no file at all.
        if (failure.code === 'TOO_MANY_REDIRECTS') return { size: 0 };
        options.ttl = KEEP_FAILURE_MS;
        return { failure, size: 0 };
      }
    },
  });

  constructor(client: HttpClient) {
    this.#client = client;
  }

  /** Rejects unless the URL may be fetched. Resolves to the site's `Crawl-delay` in milliseconds, or 0. */
  async check(url: URL, signal: AbortSignal): Promise<number> {
    const { rules, agents = [], failure } = await untilAborted(this.#sites.forceFetch(url.origin), signal);
    if (failure) throw failure;
    const address = asRequested(url).href;
    if (agents.some((agent) => rules?.isAllowed(address, agent) === false)) {
      throw new PreviewError('ROBOTS_DISALLOWED', `The robots.txt of ${url.host} disallows this URL (see --robots).`);
    }
    const seconds = Math.max(0, ...agents.map((agent) => rules?.getCrawlDelay(agent) ?? 0));
    return Math.min(seconds * 1000, LONGEST_CRAWL_DELAY_MS);
  }

  async #fetch(origin: string, signal: AbortSignal): Promise<Verdict> {
    const url = new URL('/robots.txt', origin);
    const response = await this.#client.get(url, { signal, headers: { accept: 'text/plain,*/*' } });
    const { status } = response;
    try {
      if (status >= 500 || status === 429) {
        const message = `The robots.txt of ${url.host} answered ${status}, which disallows the whole site for now.`;
        throw new PreviewError('ROBOTS_DISALLOWED', message, { status, retryAfter: KEEP_FAILURE_MS / 1000 });
      }
      if (status >= 300) return { size: 0 };
      const text = await readText(response);
      const parse: (url: string, text: string) => Rules = createRequire(import.meta.url)('robots-parser');
      return { rules: parse(url.href, text), agents: namesIn(text, response.userAgent), size: text.length };
    } finally {
      response.body.close();
    }
  }
}
