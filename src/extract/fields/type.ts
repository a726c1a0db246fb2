import type { Page } from '../page.js';
import { type NodeKind, typesOf } from '../schema/graph.js';
import { metaTags, pick, type Rule, type Sourced, SYNTAXES } from './rules.js';

const TYPES_BY_SCHEMA_TYPE = new Map([
  ['videoobject', 'video.other'],
  ['movie', 'video.movie'],
  ['tvepisode', 'video.episode'],
  ['tvseries', 'video.tv_show'],
  ['musicrecording', 'music.song'],
  ['musicalbum', 'music.album'],
  ['musicplaylist', 'music.playlist'],
  ['book', 'book'],
  ['profilepage', 'profile'],
]);
const TYPES_BY_KIND: Partial<Record<NodeKind, string>> = { article: 'article', product: 'product', page: 'website' };

const RULES: Rule[] = [
  ...metaTags('og:type'),
  ...SYNTAXES.map((syntax) => ({
    source: `${syntax}:@type`,
    read(page: Page): (string | undefined)[] {
      const graph = page.graph(syntax);
      if (!graph.main) return graph.ofKind('site').map(() => 'website');
      return [
        ...typesOf(graph.main).map((type) => TYPES_BY_SCHEMA_TYPE.get(type)),
        TYPES_BY_KIND[graph.kindOf(graph.main)],
      ];
    },
  })),
  { source: 'meta:citation_title', read: (page) => page.meta('citation_title').map(() => 'article') },
];

/** The page's type, in Open Graph's vocabulary. */
export function findType(page: Page): Sourced<string> | undefined {
  return pick(page, RULES, (type) => /^[a-z][\w.: -]{0,60}$/.exec(type.trim().toLowerCase())?.[0]);
}
