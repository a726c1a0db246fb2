import { leadParagraphs } from '../document/paragraphs.js';
import type { Page } from '../page.js';
import { isPlaceholder, MAX_LENGTH, plainText } from '../text/clean.js';
import { metaTags, pick, type Rule, type Sourced, schemaProperties } from './rules.js';

const RULES: Rule[] = [
  ...metaTags('og:description twitter:description'),
  ...schemaProperties('description'),
  ...metaTags(`description dc.description dcterms.description dc:description dcterms.abstract citation_abstract
    sailthru.description abstract`),
  { source: 'html:p', read: (page) => leadParagraphs(page.body) },
];

export function findDescription(page: Page): Sourced<string> | undefined {
  return pick(page, RULES, (value) => {
    const text = plainText(value, MAX_LENGTH.description);
    return text && !isPlaceholder(text) ? text : undefined;
  });
}
