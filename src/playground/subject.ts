import { httpUrl } from '../card/text.js';
import { messageOf, PreviewError } from '../errors.js';
import type { FieldName, PageMetadata, Preview, SourcedFields } from '../types.js';
import { BASE, fetchJson, fetchPicture, type Query } from './api.js';
import { changedOptions, type State } from './state.js';

/** The page under inspection, with whatever has been learnt about it so far. */
export interface Subject {
  kind: 'link' | 'pasted' | 'sample';
  /** A whole Preview for a link; otherwise only what the HTML says. */
  preview: SourcedFields & Partial<Preview>;
  /** Addresses on this server or in memory: the playground loads nothing from other hosts. */
  picture?: string;
  icon?: string;
  /** Fields that are missing or different before the page's scripts run. */
  scriptedFields?: FieldName[];
}

const SHARED_FIELDS = ['title', 'description', 'image', 'siteName'] as const;
const SHOWN_PICTURE = { width: '1080', format: 'webp', enlarge: 'false' };
const SHOWN_ICON = { width: '64', format: 'png' };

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

/** Starts the slower lookups. Each resolves to the part of the subject that it adds. */
export function lookUpExtras(
  { kind, preview }: Subject,
  state: State,
  refresh: boolean,
  signal: AbortSignal,
): Promise<Partial<Subject>>[] {
  const load = async (part: 'picture' | 'icon', route: string, query: Query): Promise<Partial<Subject>> => ({
    [part]: (await fetchPicture(route, query, signal)).src,
  });
  const page = changedOptions(state, ['url', 'lang']);
  const lookups: Promise<Partial<Subject>>[] = [];
  if (kind === 'sample') return lookups;

  if (preview.sources.image === 'screenshot') lookups.push(load('picture', 'v1/screenshot', page));
  else if (kind === 'pasted' && preview.image) lookups.push(checkPicture(preview, preview.image, signal));
  else if (preview.image) lookups.push(load('picture', 'v1/image', { url: preview.image, ...SHOWN_PICTURE }));
  if (preview.favicon) lookups.push(load('icon', 'v1/image', { url: preview.favicon, ...SHOWN_ICON }));
  if (preview.rendered) lookups.push(compareWithoutScripts(preview, { ...page, refresh: String(refresh) }, signal));
  return lookups;
}

/** Pasted HTML is read without fetching anything, so its picture is still unchecked. */
async function checkPicture(preview: Subject['preview'], url: string, signal: AbortSignal): Promise<Partial<Subject>> {
  try {
    const { src, width, height } = await fetchPicture('v1/image', { url, format: 'webp' }, signal);
    return {
      picture: src,
      preview: { ...preview, imageInfo: { type: null, alt: null, ...preview.imageInfo, width, height } },
    };
  } catch (error) {
    const isDead = error instanceof PreviewError && (error.code === 'UPSTREAM_STATUS' || error.code === 'NO_IMAGE');
    const warning = { code: isDead ? 'IMAGE_DEAD' : 'IMAGE_UNVERIFIED', message: messageOf(error) };
    return { preview: { ...preview, warnings: [...preview.warnings, warning] } };
  }
}

async function compareWithoutScripts(
  rendered: SourcedFields,
  page: Query,
  signal: AbortSignal,
): Promise<Partial<Subject>> {
  const plain = await fetchJson<Preview>('v1/preview', { ...page, render: 'never' }, signal);
  const isScripted = (name: FieldName): boolean =>
    rendered[name] !== null && rendered.sources[name] !== 'screenshot' && rendered[name] !== plain[name];
  return { scriptedFields: SHARED_FIELDS.filter(isScripted) };
}
