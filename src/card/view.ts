import type { CardOptions } from '../options.js';
import type { Preview } from '../types.js';
import { detailsOf, fileKind } from './details.js';
import { type Direction, directionOf, httpUrl, languageTag, plainText } from './text.js';

export type Appearance = Pick<CardOptions, 'layout' | 'theme'>;

/** What a card shows, cleaned and decided once for every surface. Missing text is empty. */
export interface CardView {
  href: string | undefined;
  layout: 'large' | 'compact';
  lang: string | undefined;
  dir: Direction;
  title: string;
  description: string;
  descriptionDir: Direction;
  /** The site's name, else its domain. */
  site: string;
  /** Shown beside a site's name, which any page can claim. */
  domain: string;
  details: string[];
  icon: string | undefined;
  picture: string | undefined;
  alt: string;
  isWide: boolean;
  isVideo: boolean;
  /** Stands in for a missing or broken icon or picture. */
  initial: string;
  fileKind: string;
}

const WIDE_RATIO = 1.3;
/** A narrower picture would be blurred at the width of a large card. */
const LARGE_MIN_WIDTH = 400;

export function cardView(preview: Partial<Preview>, layout: Appearance['layout']): CardView {
  const href = httpUrl(preview.url ?? preview.finalUrl ?? preview.canonical);
  const host = plainText(preview.domain, 253) || (href ? new URL(href).hostname : '');
  const domain = host.replace(/^www\./, '');
  const site = plainText(preview.siteName, 80) || domain;
  const title = plainText(preview.title, 300) || plainText(preview.file?.name, 300) || site || 'Link';
  const description = plainText(preview.description, 400);
  const lang = languageTag(preview.lang);

  const picture = httpUrl(preview.thumbnail) ?? httpUrl(preview.image);
  const isScreenshot = preview.sources?.image === 'screenshot';
  const width = Number(preview.imageInfo?.width);
  const isWide = isScreenshot || width / (preview.imageInfo?.height || Number.NaN) >= WIDE_RATIO;
  const suitsLarge = picture && isWide && (isScreenshot || width >= LARGE_MIN_WIDTH);

  return {
    href,
    layout: layout === 'large' || (layout !== 'compact' && suitsLarge) ? 'large' : 'compact',
    lang,
    dir: directionOf(title, lang),
    title,
    description: description === title ? '' : description,
    descriptionDir: directionOf(description, lang),
    site,
    domain: site.toLowerCase() === domain ? '' : domain,
    details: detailsOf(preview, lang),
    icon: httpUrl(preview.faviconThumbnail) ?? httpUrl(preview.favicon),
    picture,
    alt:
      plainText(preview.imageInfo?.alt, 300) || `${isScreenshot ? 'Screenshot of' : 'Picture from'} ${site || title}`,
    isWide,
    isVideo: preview.embed?.type === 'video',
    initial: (site || title).match(/[\p{L}\p{N}]/u)?.[0].toUpperCase() ?? '',
    fileKind: fileKind(preview.file),
  };
}
