import type { Page, Syntax } from '../page.js';
import { fold, isPlaceholder, MAX_LENGTH, plainText } from '../text/clean.js';
import { partMatching, withoutSiteName } from '../text/titles.js';
import { metaTags, pick, type Rule, type Sourced, SYNTAXES } from './rules.js';

const SOCIAL_RULES = metaTags('og:title twitter:title');

const OTHER_RULES: Rule[] = [
  ...SYNTAXES.flatMap((syntax) => [
    { source: `${syntax}:headline`, read: (page: Page) => headlines(page, syntax) },
    { source: `${syntax}:name`, read: (page: Page) => [mainName(page, syntax)] },
  ]),
  ...metaTags('citation_title dc.title dcterms.title dc:title parsely-title sailthru.title title'),
];

/** In bytes of text. On a page this long, a title that only names the site or a section is a template's default. */
const FULL_PAGE_LENGTH = 1000;

export function findTitle(page: Page, siteName: string | undefined): Sourced<string> | undefined {
  // A title written for previews is shown as it is.
  const social = pick(page, SOCIAL_RULES, cleanTitle);
  if (social) return social;

  const siteNames = [...page.hostNames, ...(siteName ? [fold(siteName)] : [])];
  const declared = pick(page, OTHER_RULES, (value) => {
    const title = cleanTitle(value);
    return title && !siteNames.includes(fold(title)) ? withoutSiteName(title, siteNames) : undefined;
  });
  return declared ?? documentTitle(page, siteNames);
}

function headlines(page: Page, syntax: Syntax): string[] {
  if (isTeaserMarkup(page, syntax)) return [];
  // Wikis put a summary in `headline`, and in `name` what the page's title repeats.
  const title = fold(page.title);
  const name = fold(mainName(page, syntax) ?? '');
  const isNameTheTitle = name.length > 3 && title.startsWith(name) && !page.hostNames.includes(name);
  return page
    .graph(syntax)
    .subjectTexts('headline')
    .filter((headline) => !isNameTheTitle || title.includes(fold(headline)) || fold(headline).includes(name));
}

function mainName(page: Page, syntax: Syntax): string | undefined {
  const graph = page.graph(syntax);
  return isTeaserMarkup(page, syntax) ? undefined : graph.text(graph.main, 'name');
}

/** On a home page, an item that the title does not name is one story among many. */
function isTeaserMarkup(page: Page, syntax: Syntax): boolean {
  if (syntax === 'jsonld') return false;
  return page.hasIndexAddress && page.body.length > FULL_PAGE_LENGTH && !page.body.isTitled;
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
  if (!heading) return { value: title, source: 'html:title' };
  const isSectionName = /^[A-Za-z]{3,18}$/.test(title) && heading.length > 20 && !heading.includes(title);
  const isDefault =
    (siteNames.includes(fold(whole)) || isSectionName) && body.length > FULL_PAGE_LENGTH && !page.hasIndexAddress;
  const beforeCut = /^(.{20,}?)(?:\.{3}|…)/.exec(title)?.[1];
  const isCutShort = beforeCut && fold(heading).startsWith(fold(beforeCut)) && !fold(title).includes(fold(heading));
  if (isDefault || isCutShort) return { value: heading, source: 'html:h1' };
  // The heading shows which part of a title with several is the headline.
  return { value: partMatching(title, heading) ?? title, source: 'html:title' };
}
