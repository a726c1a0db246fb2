import { Role } from '../collect/roles.js';
import type { Page, Syntax } from '../page.js';
import { fold, isPlaceholder, MAX_LENGTH, plainText } from '../text/clean.js';
import { resemblesName, titleParts } from '../text/titles.js';
import { metaTags, pick, type Rule, type Sourced, SYNTAXES } from './rules.js';

const RULES: Rule[] = [
  ...metaTags('og:site_name'),
  ...SYNTAXES.flatMap((syntax) => [
    { source: `${syntax}:publisher`, read: (page: Page) => publisherNames(page, syntax) },
    {
      source: `${syntax}:WebSite`,
      read(page: Page): (string | undefined)[] {
        const graph = page.graph(syntax);
        return graph.ofKind('site').map((site) => graph.text(site, 'name'));
      },
    },
  ]),
  ...metaTags(`application-name apple-mobile-web-app-title al:android:app_name al:ios:app_name al:iphone:app_name
    twitter:app:name:iphone twitter:app:name:googleplay citation_journal_title publisher dc.publisher dcterms.publisher`),
  { source: 'html:title', read: nameInTitle },
  { source: 'html:logo', read: nameInLogo },
];

export function findSiteName(page: Page): Sourced<string> | undefined {
  return pick(page, RULES, (value) => {
    const name = plainText(value, MAX_LENGTH.name);
    return name && !isPlaceholder(name) && !/^https?:\/\//.test(name) ? name : undefined;
  });
}

function publisherNames(page: Page, syntax: Syntax): (string | undefined)[] {
  const graph = page.graph(syntax);
  return graph.subjects
    .flatMap((subject) => graph.values(subject, 'publisher'))
    .filter((publisher) => typeof publisher === 'string' || graph.kindOf(publisher) !== 'person')
    .map((publisher) => (typeof publisher === 'string' ? publisher : graph.text(publisher, 'name')));
}

/** The part of the title that matches the host, or else that is left over beside the headline. */
function* nameInTitle(page: Page): Iterable<string | undefined> {
  const parts = titleParts(page.title);
  // A shop's name may stand between colons, and sites that are named after their domain go without its ending.
  const domain = parts.flatMap((part) => part.split(': ')).find((part) => /^[A-Z][\w-]+(?:\.[a-z]{2,3})+$/.test(part));
  if (domain && page.hostNames.includes(fold(domain))) yield domain.split('.')[0];
  yield parts.findLast((part) => resemblesName(part, page.hostNames));
  const last = parts.at(-1);
  if (parts.length < 2 || !last || last.length > 40 || / \d+$/.test(last)) return;
  const { headline } = page.body;
  const shown = fold(page.meta('og:title')[0] ?? (headline ? page.body.text(headline) : ''));
  if (shown && fold(page.title).startsWith(shown) && !shown.endsWith(fold(last))) yield last;
}

/** The text of a logo or of a link to the home page, where it matches the host. */
function nameInLogo({ body, hostNames }: Page): (string | undefined)[] {
  return body
    .withRole(Role.logo | Role.homeLink)
    .slice(0, 4)
    .flatMap((logo) => [logo, ...body.inside(logo).slice(0, 1)])
    .filter(({ start, end }) => end - start < 60)
    .map((mark) => (mark.roles & Role.image ? body.attributesOf(mark)('alt') : body.text(mark)) ?? '')
    .map((name) => name.slice(0, 80).replace(/^logo:? | (?:logo|home(?:page)?)$/i, ''))
    .filter((name) => !name.startsWith('.') && resemblesName(name, hostNames));
}
