import type { FieldName } from '../types.js';
import type { PageAnalysis } from './analysis.js';
import { Role } from './collect/roles.js';
import type { Page } from './page.js';
import { titleParts } from './text/titles.js';

type Sources = Partial<Record<FieldName, string>>;

/** In bytes of visible text. A wall says little; consent pages list their purposes at some length. */
const MAX_WALL_TEXT = { challenge: 2500, login: 3500, consent: 8000 };
const MAX_SHELL_TEXT = 200;
const MAX_REFRESH_TEXT = 600;

/** Whole titles, or whole parts of one, so that a headline about captchas matches none. */
const WALL_TITLES = {
  challenge:
    /^(?:just a moment|one moment,? please|one more step|attention required|please wait|checking your browser.*|access denied|access to this page has been denied|pardon our interruption|are you (?:a )?(?:robot|human)|robot or human|robot check|bot (?:verification|check)|human verification|verify(?:ing)? (?:that )?you are (?:a )?human|making sure you.re not a bot|security (?:check|checkpoint|verification)|vercel security checkpoint|client challenge|ddos-guard|request (?:rejected|unsuccessful.*|blocked)|you have been blocked|sucuri website firewall|(?:re)?captcha(?: challenge| required)?|nur einen moment|einen moment bitte|un instant|un momento|um momento|even geduld|один момент|вы не робот|しばらくお待ちください|请稍候|安全验证)$/i,
  consent:
    /^(?:before you (?:continue|go).*|bevor (?:sie|du) (?:zu|fortf).*|avant d.accéder à.*|antes de (?:ir a|continuar).*|prima di continuare.*|voordat je verdergaat.*|(?:cookie |privacy )?consent(?: required)?|cookie ?wall|(?:dpg media )?privacy gate|your privacy choices|we value your privacy|yahoo (?:is part of|ist teil|fait partie).*)$/i,
  login:
    /^(?:(?:please )?(?:log ?in|sign[ -]?(?:in|on))(?: (?:to|or|with) .{1,40}| required| page)?|(?:\S+ ){1,2}(?:login|sign[ -]in)|sign up|authentication required|single sign-on|anmeld(?:en|ung)|einloggen|connexion|se connecter|iniciar? sesión|accedi|entrar|iniciar sessão|inloggen|logga in|zaloguj się|logowanie|giriş yap|вход|войти|ログイン|登录|登入|로그인)$/i,
};

const CHALLENGE_TEXT =
  /verify(?:ing)? (?:that )?you(?: are|.re) (?:a )?(?:human|not a)|(?:sure|confirm|prove) (?:that )?you(?: are|.re) (?:a human|human|not a (?:ro)?bot)|checking (?:your browser|if the site connection)|unusual traffic from your|enable javascript and cookies to continue|enable js and disable any ad blocker|press (?:&|and) hold|(?:enter|type) the characters you see|complete the (?:security check|captcha)|incapsula incident|think you were a bot|you have been blocked/i;
const BLOCK_TEXT =
  /ray id|reference #|support id|don.t have permission to access|captcha|cloudflare|ddos|\bbots?\b|robot/i;
/** These are served in place of a page. Cloudflare's beacon, `challenge-platform/scripts`, is added to real ones. */
const CHALLENGE_RESOURCE =
  /captcha-delivery\.com|\/orchestrate\/|__cf_chl|_incapsula_resource|captcha\.px-cdn|awswaf\.com.*(?:challenge|captcha)|validatecaptcha|\/_sec\/cp_challenge|ddos-guard/;
const CONSENT_ADDRESS =
  /^https?:\/\/(?:consent|guce|myprivacy|cookiewall)\.|\/(?:collectconsent|cookie-?wall|consent|zustimmung)\/?(?:\?|$)/i;
const LOGIN_ADDRESS = /\/(?:log-?in|sign[-_]?in|authwall|servicelogin|sso)(?:\.\w+)?\/?(?:\?|$|identifier)/i;
const NEEDS_SCRIPTS = /javascript|^(?:loading|please wait)\W*$/i;

/** Whether the title or the address is one that walls have, in which case only the body can tell. */
export function mayBeWall(page: Page): boolean {
  const url = page.url ?? '';
  if (CONSENT_ADDRESS.test(url) || LOGIN_ADDRESS.test(url)) return true;
  return Object.values(WALL_TITLES).some((pattern) => hasTitle(page, pattern));
}

export function findWall(page: Page, sources: Sources): PageAnalysis['wall'] {
  const { body, signals, url = '' } = page;
  const isArticle = sources.published !== undefined && !/^(?:html|url):/.test(sources.published);
  if (body.length > MAX_WALL_TEXT.consent || isArticle) return null;
  // Tags written for previews mark a real page, unless its title or address says otherwise.
  const isTagged = /^(?:og|twitter|jsonld):/.test(sources.title ?? '');
  if (isTagged && !mayBeWall(page)) return null;
  const text = body.text({ start: 0, end: body.length });

  if (body.length <= MAX_WALL_TEXT.challenge && isChallenge(page, text, isTagged)) return 'challenge';

  const asksConsent = /cookie|consent|privacy|daten|données|datos/i.test(text);
  const postsConsent = signals.resources.some((address) => CONSENT_ADDRESS.test(address));
  const hasConsentTitle = hasTitle(page, WALL_TITLES.consent);
  const hasConsentButton = /accept|agree|reject|akzept|zustimm|acept|accett|aceit|akkoord/i.test(text);
  if (
    asksConsent &&
    hasConsentButton &&
    (CONSENT_ADDRESS.test(url) || (hasConsentTitle && (postsConsent || !isTagged)))
  ) {
    return 'consent';
  }

  if (body.length > MAX_WALL_TEXT.login) return null;
  const hasLoginTitle = hasTitle(page, WALL_TITLES.login);
  const hasLoginAddress = LOGIN_ADDRESS.test(url);
  const hasLoginHeading = body.headline !== null && WALL_TITLES.login.test(body.text(body.headline));
  if (signals.hasPasswordField) {
    return hasLoginTitle || hasLoginAddress || (hasLoginHeading && body.length < 600) ? 'login' : null;
  }
  return hasLoginTitle && hasLoginAddress ? 'login' : null;
}

function isChallenge(page: Page, text: string, isTagged: boolean): boolean {
  const { body, signals } = page;
  const hasResource = signals.resources.some((address) => CHALLENGE_RESOURCE.test(address));
  const hasWidget = body.marks.some(({ roles }) => roles & Role.challenge);
  const hasWording = CHALLENGE_TEXT.test(text);
  const isStory = body.hasProse || body.withRole(Role.post).some(({ start, end }) => end - start > 300);
  if (isStory && !hasResource) return false;
  if (hasTitle(page, WALL_TITLES.challenge)) {
    return hasResource || hasWidget || hasWording || (!isTagged && (text.length < 200 || BLOCK_TEXT.test(text)));
  }
  if (hasResource) return hasWording || (text.length < 100 && !page.title.includes(' '));
  return hasWording && text.length < (hasWidget ? 700 : 300) && body.withRole(Role.content).length === 0;
}

function hasTitle(page: Page, pattern: RegExp): boolean {
  return titleParts(page.title).some((part) => pattern.test(part.replace(/[.…!?]{1,3}$/, '')));
}

/** Where a meta refresh leads, when the page is no more than that. */
export function findRefresh(page: Page, sources: Sources): string | null {
  const [content] = page.meta('refresh');
  if (!content) return null;
  if (isDeclared(sources.title) || isDeclared(sources.description) || page.body.length > MAX_REFRESH_TEXT) return null;
  const [, delay, address] = /^([\d.]*)\s*[;,]?\s*(?:url\s*=\s*)?(.*)/is.exec(content.trim()) ?? [];
  // A long delay is a session timing out, not a redirect.
  if (Number(delay) > 30) return null;
  const target = page.resolve(address?.replace(/^(['"])(.*?)\1?$/, '$2'));
  return target && target !== page.url ? target : null;
}

/** Whether the page has next to nothing to show until its scripts run. */
export function isScriptShell(page: Page, sources: Sources): boolean {
  const { body, signals } = page;
  if (!signals.hasScript || (isDeclared(sources.title) && (sources.description || sources.image))) return false;
  const noscripts = body.marks.filter(({ name }) => name === 'noscript');
  const shownLength = body.length - noscripts.reduce((sum, { start, end }) => sum + end - start, 0);
  if (shownLength > MAX_SHELL_TEXT) return false;

  const hasEmptyRoot = body.withRole(Role.appRoot).some(({ start, end }) => end - start < 40);
  const hasOwnContent = body.withRole(Role.heading | Role.paragraph).some((mark) => {
    const text = body.text(mark);
    return text !== '' && !NEEDS_SCRIPTS.test(text) && mark.parent?.name !== 'noscript';
  });
  if (hasOwnContent || sources.image === 'html:img') return hasEmptyRoot && !hasOwnContent;
  const text = body.text({ start: 0, end: Math.min(body.length, 2000) });
  return hasEmptyRoot || text === '' || NEEDS_SCRIPTS.test(text);
}

function isDeclared(source: string | undefined): boolean {
  return source !== undefined && !source.startsWith('html:');
}
