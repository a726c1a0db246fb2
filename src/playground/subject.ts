import { httpUrl } from '../card/text.js';
import type { PageMetadata, Preview, SourcedFields } from '../types.js';
import { BASE, fetchJson, type Query } from './api.js';
import { changedOptions, type State } from './state.js';

/** The page under inspection, with whatever has been learnt about it so far. */
export interface Subject {
  kind: 'link' | 'pasted' | 'sample';
  /** A whole Preview for a link; otherwise only what the HTML says. */
  preview: SourcedFields & Partial<Preview>;
  /** Addresses on this server or in memory: the playground loads nothing from other hosts. */
  picture?: string;
  icon?: string;
  /** What an app that runs no scripts finds, where `preview` needed them. */
  unscripted?: SourcedFields & Partial<Preview>;
}

export async function loadSubject(state: State, refresh: boolean, signal: AbortSignal): Promise<Subject> {
  if (state.html) {
    const url = state.url && (httpUrl(state.url) ?? `https://${state.url}`);
    const page = await extract(state.html, url ? { url } : {}, signal);
    return { kind: 'pasted', preview: { ...page, url: url || undefined } };
  }
  if (state.url) {
    const query = { ...changedOptions(state, ['url', 'render', 'lang']), raw: 'true', refresh: String(refresh) };
    return { kind: 'link', preview: await fetchJson<Preview>('v1/preview', query, signal) };
  }
  // The address guard keeps the server from fetching itself, so the browser hands it the sample.
  const url = `${BASE}sample`;
  const page = await extract(await (await fetch(url, { signal })).text(), { url }, signal);
  const preview = { ...page, url, domain: new URL(page.canonical ?? url).hostname };
  return { kind: 'sample', preview, picture: page.image ?? undefined, icon: page.favicon ?? undefined };
}

function extract(html: string, query: Query, signal: AbortSignal): Promise<PageMetadata> {
  return fetchJson('v1/extract', { ...query, raw: 'true' }, signal, html);
}
