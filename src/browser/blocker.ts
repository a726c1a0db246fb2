import { readFile } from 'node:fs/promises';
import type { RequestType } from '@ghostery/adblocker';
import thirdParties from 'third-party-web/nostats-subset.js';
import { getDomain } from 'tldts';
import { PreviewError } from '../errors.js';

/** What a page names its parts by, which is how filter lists find the ones to hide. */
export interface PageNames {
  ids: string[];
  classes: string[];
  hrefs: string[];
}

export interface Blocker {
  /** `type` is the DevTools resource type. A main document is never asked about. */
  blocks(url: string, type: string, pageUrl: string): boolean;
  /** The element-hiding rules of the operator's lists, as CSS. Absent when there are no lists. */
  hidingStyles?(pageUrl: string, names: PageNames): string;
}

const UNWANTED = new Set(['ad', 'analytics', 'tag-manager']);
/** Filed under ads or analytics for their owners' sake, although pages take players, maps and pictures from them. */
const CONTENT_DOMAINS = new Set(['jwpcdn.com', 'line-scdn.net', 'microsoft.com', 'yahooapis.com', 'aolcdn.com']);

function isAdOrTracker(url: string, pageUrl: string): boolean {
  const { origin } = new URL(url);
  const entity = thirdParties.getEntity(origin);
  if (!entity || !UNWANTED.has(entity.category)) return false;
  const domain = getDomain(origin) ?? '';
  // An advertising company's own site must still look right.
  const isOwn = domain === getDomain(pageUrl) || entity === thirdParties.getEntity(new URL(pageUrl).origin);
  return !isOwn && !CONTENT_DOMAINS.has(domain);
}

export async function loadBlocker(filterLists: string[]): Promise<Blocker> {
  if (filterLists.length === 0) return { blocks: (url, _type, pageUrl) => isAdOrTracker(url, pageUrl) };
  const [{ FiltersEngine, Request }, lists] = await Promise.all([
    import('@ghostery/adblocker'),
    Promise.all(filterLists.map(readList)),
  ]);
  const engine = FiltersEngine.parse(lists.join('\n'));
  return {
    blocks(url, type, pageUrl) {
      const kind = type === 'Document' ? 'sub_frame' : (type.toLowerCase() as RequestType);
      const request = Request.fromRawDetails({ url, type: kind, sourceUrl: pageUrl });
      if (engine.match(request).match) return true;
      // The engine consults exceptions only for what its own lists block, and they must cover ours too.
      return isAdOrTracker(url, pageUrl) && !engine.exceptions.match(request);
    },
    hidingStyles(url, names) {
      const page = { url, hostname: new URL(url).hostname, domain: getDomain(url) };
      return engine.getCosmeticsFilters({ ...page, ...names, getInjectionRules: false, getExtendedRules: false })
        .styles;
    },
  };
}

function readList(path: string): Promise<string> {
  return readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
    throw new PreviewError('INVALID_OPTION', `--filter-list ${path} could not be read (${error.code}).`);
  });
}
