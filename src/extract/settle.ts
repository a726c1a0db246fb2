import type { FieldName } from '../types.js';
import type { PageAnalysis } from './analysis.js';
import { analyze } from './analyze.js';
import { findDescription } from './fields/description.js';
import { mayBeWall } from './obstacles.js';
import type { Page } from './page.js';

/** The source that comes first for a field. Once the head has given it, nothing in the body can win. */
const FIRST_SOURCES: Partial<Record<FieldName, RegExp>> = {
  title: /^og:title$/,
  description: /^og:description$/,
  siteName: /^og:site_name$/,
  type: /^og:type$/,
  lang: /^html:lang$/,
  canonical: /^link:canonical$/,
  image: /^og:image$/,
  favicon: /^link:/,
};

/** What the head alone decides. */
export interface HeadVerdict {
  /** The requested fields have their final values. */
  isSettled: boolean;
  /** The whole answer, when the head describes an article so fully that the body is not consulted. */
  analysis?: PageAnalysis;
}

/** Judges a page whose head has just ended. */
export function judgeHead(head: Page, fields: readonly FieldName[] | undefined): HeadVerdict {
  const mayBeComplete = head.meta('og:type')[0] === 'article' && head.jsonLd.length > 0;
  if ((!fields && !mayBeComplete) || mayBeWall(head)) return { isSettled: false };

  const analysis = analyze(head);
  if (head.decoder.hasGuessed) return { isSettled: false };
  const { sources } = analysis.metadata;
  const isFinal = (field: FieldName): boolean => {
    const key = field === 'imageInfo' ? 'image' : field;
    return FIRST_SOURCES[key]?.test(sources[key] ?? '') ?? false;
  };
  const isStructured = (field: FieldName): boolean => /^(?:jsonld|article):/.test(sources[field] ?? '');
  const isComplete =
    mayBeComplete &&
    (Object.keys(FIRST_SOURCES) as FieldName[]).every(isFinal) &&
    sources.author === 'jsonld:author' &&
    isStructured('published') &&
    isStructured('modified');
  if (isComplete) return { isSettled: true, analysis };
  return { isSettled: fields?.every(isFinal) === true && analysis.refresh === null };
}

/** Whether a page that is still arriving already has a title, and either its whole head or more than a title. */
export function isUsable(page: Page, isInHead: boolean): boolean {
  const hasTitle = Boolean(page.title || page.meta('og:title')[0]?.trim() || page.meta('twitter:title')[0]?.trim());
  return hasTitle && (!isInHead || page.meta('og:title').length > 0 || findDescription(page) !== undefined);
}
