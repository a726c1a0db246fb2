import type { Page } from '../page.js';
import { fold, isPlaceholder, MAX_LENGTH, plainText } from '../text/clean.js';
import { hostNames, titleParts, withoutSiteName } from '../text/titles.js';
import { metaTags, pick, type Rule, type Sourced, SYNTAXES, schemaProperties } from './rules.js';

const SOCIAL_RULES = metaTags('og:title twitter:title');

const OTHER_RULES: Rule[] = [
  ...SYNTAXES.flatMap((syntax) => [
    ...schemaProperties('headline', [syntax]),
    { source: `${syntax}:name`, read: (page: Page) => [page.graph(syntax).text(page.graph(syntax).main, 'name')] },
  ]),
  ...metaTags('citation_title dc.title dcterms.title dc:title parsely-title sailthru.title title'),
];

export function findTitle(page: Page, siteName: string | undefined): Sourced<string> | undefined {
  // A title written for previews is shown as it is.
  const social = pick(page, SOCIAL_RULES, cleanTitle);
  if (social) return social;

  const siteNames = [...hostNames(page.ownUrl), ...(siteName ? [fold(siteName)] : [])];
  const declared = pick(page, OTHER_RULES, (value) => {
    const title = cleanTitle(value);
    return title && !siteNames.includes(fold(title)) ? withoutSiteName(title, siteNames) : undefined;
  });
  return declared ?? documentTitle(page, siteNames);
}

function cleanTitle(value: string): string | undefined {
  const title = plainText(value, MAX_LENGTH.title);
  return title && !isPlaceholder(title) ? title : undefined;
}

function documentTitle(page: Page, siteNames: string[]): Sourced<string> | undefined {
  const { body } = page;
  const heading = body.headline ? cleanTitle(body.text(body.headline)) : undefined;
  const whole = cleanTitle(page.title);
  if (!whole || /^(?:untitled|untitled document|document)$/i.test(whole)) {
    if (heading) return { value: heading, source: 'html:h1' };
    return whole ? { value: whole, source: 'html:title' } : undefined;
  }
  const title = withoutSiteName(whole, siteNames);
  // The heading shows which part of a title with several is the headline.
  const part =
    heading && !siteNames.includes(fold(heading)) && titleParts(title).find((each) => fold(each) === fold(heading));
  return { value: part && part.length * 3 > title.length ? part : title, source: 'html:title' };
}
