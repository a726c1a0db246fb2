import type { Page } from '../page.js';
import { metaTags, pick, type Rule, type Sourced, schemaProperties } from './rules.js';

const RULES: Rule[] = [
  { source: 'html:lang', read: (page) => [page.htmlLang] },
  ...metaTags('og:locale'),
  ...schemaProperties('inLanguage'),
  ...metaTags('content-language language lang dc.language dcterms.language citation_language'),
];

export function findLang(page: Page): Sourced<string> | undefined {
  return pick(page, RULES, languageTag);
}

/** A BCP 47 tag in its usual spelling: `en_us` becomes `en-US`. */
function languageTag(value: string): string | undefined {
  const match = /^([a-z]{2,3})(?:[-_]([a-z]{4}))?(?:[-_]([a-z]{2}|\d{3}))?(?![a-z])/.exec(value.trim().toLowerCase());
  const [, language, script, region] = match ?? [];
  if (!language || language === 'und' || language === 'zxx') return undefined;
  return [language, script?.replace(/^./, (first) => first.toUpperCase()), region?.toUpperCase()]
    .filter(Boolean)
    .join('-');
}
