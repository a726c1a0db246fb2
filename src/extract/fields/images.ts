import type { ImageCandidate } from '../analysis.js';
import { contentPictures } from '../document/pictures.js';
import type { Page, Syntax } from '../page.js';
import { MAX_LENGTH, plainText, positiveInteger } from '../text/clean.js';
import { openGraphObjects } from './open-graph.js';
import { metaTags, SYNTAXES } from './rules.js';

const MAX_CANDIDATES = 10;
/** With this many declared pictures to fall back on, the body is not searched for more. */
const ENOUGH_DECLARED = 3;

const PLAIN_RULES = metaTags('image thumbnail parsely-image-url sailthru.image.full sailthru.image.thumb');

type Claims = { [Key in 'url' | 'width' | 'height' | 'type' | 'alt']?: string | undefined };

/** Every picture that could stand for the page, best first. */
export function findImages(page: Page): ImageCandidate[] {
  const found = new Map<string, ImageCandidate>();
  const add = (source: string, claims: Claims): void => {
    const url = found.size < MAX_CANDIDATES ? page.resolve(claims.url) : undefined;
    if (!url || found.has(url) || isBareOrigin(url)) return;
    found.set(url, {
      url,
      source,
      width: positiveInteger(claims.width),
      height: positiveInteger(claims.height),
      type: /^image\/[\w.+-]{1,40}$/.exec(claims.type?.trim().toLowerCase() ?? '')?.[0] ?? null,
      alt: plainText(claims.alt, MAX_LENGTH.title) ?? null,
    });
  };

  for (const image of openGraphObjects(page, 'og:image')) {
    add('og:image', { ...image, url: page.resolve(image.url) ?? image.secure_url });
  }
  for (const name of ['twitter:image', 'twitter:image:src', 'twitter:image0']) {
    for (const url of page.meta(name)) add(name, { url, alt: page.meta('twitter:image:alt')[0] });
  }
  for (const syntax of SYNTAXES) {
    for (const property of ['image', 'primaryImageOfPage', 'thumbnailUrl', 'thumbnail']) {
      for (const claims of schemaImages(page, syntax, property)) add(`${syntax}:${property}`, claims);
    }
  }
  for (const url of page.linked('image_src')) add('link:image_src', { url });
  for (const { source, read } of PLAIN_RULES) {
    for (const url of read(page)) add(source, { url });
  }
  if (found.size < ENOUGH_DECLARED) {
    for (const picture of contentPictures(page.body)) add('html:img', picture);
  }
  return [...found.values()];
}

function schemaImages(page: Page, syntax: Syntax, property: string): Claims[] {
  const graph = page.graph(syntax);
  return graph.subjects
    .flatMap((subject) => graph.values(subject, property).slice(0, 3))
    .map((image) => {
      if (typeof image === 'string') return { url: /\s\S+\s/.test(image.trim()) ? undefined : image };
      const size = (side: string): string | undefined =>
        graph.text(image, side) ?? graph.text(graph.children(image, side)[0], 'value');
      return {
        url: graph.text(image, 'contentUrl') ?? graph.text(image, 'url'),
        width: size('width'),
        height: size('height'),
        alt: graph.text(image, 'caption'),
      };
    });
}

/** What a template leaves when it prefixes the site's address to a missing path. */
function isBareOrigin(url: string): boolean {
  return url.indexOf('/', 'https://'.length) === url.length - 1;
}
