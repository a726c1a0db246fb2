import { findBylines } from '../document/bylines.js';
import { NEAR } from '../document/placement.js';
import type { Page, Syntax } from '../page.js';
import type { Graph, SchemaNode } from '../schema/graph.js';
import { fold, MAX_LENGTH, plainText } from '../text/clean.js';
import { inReadingOrder, isPersonName, parseNames } from '../text/names.js';
import { hostNames, resemblesName } from '../text/titles.js';
import { metaTags, type Rule, type Sourced, SYNTAXES } from './rules.js';

const MAX_AUTHORS = 50;

/** Each rule yields one list of names. */
const DECLARED_RULES: Rule<string[]>[] = [
  ...SYNTAXES.map((syntax) => schemaRule(syntax, 'author')),
  ...metaRules(`citation_author article:author og:article:author book:author author parsely-author sailthru.author
    dc.creator dcterms.creator dc:creator byl byline authors og:author article:author_name article.author
    cxenseparse:author citation_authors twitter:creator`),
  schemaRule('jsonld', 'creator'),
  schemaRule('microdata', 'creator'),
  schemaRule('rdfa', 'dc:creator'),
  { source: 'twitter:data1', read: labelledAuthor },
];

/**
 * The people who wrote the page. Many sites name themselves as the author, which stands only when no person is
 * named in the tags or by the headline.
 */
export function findAuthors(page: Page, siteName: string | undefined): Sourced<string[]> | undefined {
  const siteNames = [...hostNames(page.ownUrl), ...(siteName ? [fold(siteName.normalize('NFD'))] : [])];
  const withoutSite = (names: string[]): string[] => names.filter((name) => !resemblesName(name, siteNames));
  let outlet: Sourced<string[]> | undefined;

  for (const { source, read } of DECLARED_RULES) {
    for (const names of read(page)) {
      if (!names?.length) continue;
      const people = withoutSite(names);
      if (people.length > 0) return { value: distinct(people), source };
      outlet ??= { value: distinct(names), source };
    }
  }
  if (page.isListing) return outlet;

  const bylines = findBylines(page.body, outlet ? NEAR : Number.POSITIVE_INFINITY);
  const [first] = bylines;
  const people = withoutSite(first ?? []);
  if (outlet && !people.some(isPersonName)) return outlet;
  return first && { value: distinct(people.length > 0 ? people : first), source: 'html:byline' };
}

function metaRules(names: string): Rule<string[]>[] {
  return metaTags(names).map(({ source, read }) => ({
    source,
    read: (page) => [[...read(page)].flatMap((value = '') => namesOfTag(source, value))],
  }));
}

function namesOfTag(source: string, value: string): string[] {
  // This tag is meant for a handle, with or without its `@`.
  if (source === 'twitter:creator') return parseNames(value).filter(isPersonName);
  if (source === 'meta:citation_author') return parseNames(value.split(',', 2).reverse().join(' '));
  return value.split(';', MAX_AUTHORS).flatMap((part) => parseNames(inReadingOrder(part)));
}

function schemaRule(syntax: Syntax, property: string): Rule<string[]> {
  return {
    source: `${syntax}:${property}`,
    *read(page) {
      const graph = page.graph(syntax);
      for (const subject of graph.subjects) {
        yield graph.values(subject, property).flatMap((author) => namesOfAuthor(graph, author));
      }
    },
  };
}

function namesOfAuthor(graph: Graph, author: string | SchemaNode): string[] {
  const node = typeof author === 'string' ? graph.lookUp(author) : author;
  if (!node) return parseNames(String(author));
  const written = graph.values(node, 'name').filter((name) => typeof name === 'string');
  if (written.length === 0) {
    return parseNames([graph.text(node, 'givenName'), graph.text(node, 'familyName')].join(' '));
  }
  const names = written.flatMap((name) => parseNames(inReadingOrder(name)));
  // "Food and Drug Administration" is one author.
  const isOneBody = graph.kindOf(node) === 'organization' && names.length > 1 && !names.every(isPersonName);
  return isOneBody ? [plainText(written[0], MAX_LENGTH.name) ?? ''] : names;
}

/** WordPress's SEO plug-ins and Ghost give the author as a labelled value for Slack to show. */
function labelledAuthor(page: Page): string[][] {
  const [label = ''] = page.meta('twitter:label1');
  const isAuthor = /(?:^| )(?:by|von|par|por|da|door|av|af|przez)$|^a?utor|^author|автор/i.test(label.trim());
  return isAuthor ? page.meta('twitter:data1').map(parseNames) : [];
}

function distinct(names: string[]): string[] {
  const keys = names.slice(0, MAX_AUTHORS * 2).map(fold);
  return names.filter((_, index) => keys.indexOf(keys[index] ?? '') === index).slice(0, MAX_AUTHORS);
}
