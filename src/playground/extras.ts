import { messageOf, PreviewError } from '../errors.js';
import type { Preview } from '../types.js';
import { fetchJson, fetchPicture, type LoadedPicture, type Query } from './api.js';
import { changedOptions, type State } from './state.js';
import type { Subject } from './subject.js';

type Extra = Promise<Partial<Subject>>;

/** The shapes of a preview's `thumbnail` and `faviconThumbnail`, so that "Fetch again" renews those very copies. */
const PICTURE = { width: '1200', format: 'webp', enlarge: 'false' };
const ICON = { width: '64', format: 'png', enlarge: 'false' };

/** Starts the slower lookups. Each resolves to the part of the subject that it adds. */
export function lookUpExtras({ kind, preview }: Subject, state: State, refresh: boolean, signal: AbortSignal): Extra[] {
  if (kind === 'sample') return [];
  const page = { ...changedOptions(state, ['url', 'lang']), refresh: String(refresh) };
  // The picture routes take no `render`, so with one set they could settle on another picture.
  const isFoundFromPage = kind === 'link' && state.render === 'auto';

  /** Tries the signed URL first, which counts against no limit. It is asked of this origin, whatever `--public-url` says. */
  async function load(route: string, signed: string | null | undefined, query: Query): Promise<LoadedPicture> {
    const ask = (): Promise<LoadedPicture> => fetchPicture(route, { ...page, ...query }, signal);
    if (!signed || refresh) return ask();
    return fetchPicture(route, Object.fromEntries(new URL(signed).searchParams), signal).catch(ask);
  }

  async function picture(url: string): Extra {
    const source = preview.sources.image;
    const query = isFoundFromPage || source === 'pdf:page' ? PICTURE : { ...PICTURE, url };
    const loading =
      source === 'screenshot'
        ? load('v1/screenshot', preview.thumbnail, {})
        : load('v1/image', preview.thumbnail, query);
    return { picture: (await loading).src };
  }

  async function icon(url: string): Extra {
    const query: Query = isFoundFromPage ? { icon: 'true' } : { url };
    return { icon: (await load('v1/image', preview.faviconThumbnail, { ...ICON, ...query })).src };
  }

  const lookups: Extra[] = [];
  const { image, favicon, rendered } = preview;
  if (image)
    lookups.push(kind === 'pasted' ? checkPicture(preview, load('v1/image', null, { url: image })) : picture(image));
  if (favicon) lookups.push(icon(favicon));
  if (rendered) {
    const plain = fetchJson<Preview>('v1/preview', { ...page, render: 'never' }, signal);
    lookups.push(plain.then((unscripted) => ({ unscripted })));
  }
  return lookups;
}

/** Pasted HTML is read without fetching anything, so its picture is still unchecked. */
async function checkPicture(preview: Subject['preview'], loading: Promise<LoadedPicture>): Extra {
  try {
    const { src, width, height } = await loading;
    const imageInfo = { type: null, alt: null, ...preview.imageInfo, width, height };
    return { picture: src, preview: { ...preview, imageInfo } };
  } catch (error) {
    const isDead = error instanceof PreviewError && (error.code === 'UPSTREAM_STATUS' || error.code === 'NO_IMAGE');
    const warnings = [
      ...preview.warnings,
      { code: isDead ? 'IMAGE_DEAD' : 'IMAGE_UNVERIFIED', message: messageOf(error) },
    ];
    return { preview: { ...preview, warnings, image: isDead ? null : preview.image } };
  }
}
