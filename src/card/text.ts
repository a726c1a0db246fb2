const RTL_LETTER = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const RTL_LANGUAGE = /^(ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)\b/i;

export type Direction = 'ltr' | 'rtl';

/** One line of at most `limit` characters. Anything that is not a string is empty. */
export function plainText(value: unknown, limit: number): string {
  if (typeof value !== 'string') return '';
  // A direction override could make "gpj.exe" read as "exe.jpg".
  const line = value.replace(/[\u202a-\u202e\u2066-\u2069]/g, '').replace(/[\s\p{Cc}]+/gu, ' ');
  const characters = [...line.trim().slice(0, limit * 2 + 2)];
  if (characters.length <= limit) return characters.join('');
  const kept = characters.slice(0, limit - 1).join('');
  return `${kept.replace(/ \S{0,15}$/, '')}…`;
}

/** The address if it is absolute http(s). Every `href` and `src` of a card has passed through here. */
export function httpUrl(value: unknown): string | undefined {
  try {
    const url = new URL(String(value));
    return /^https?:$/.test(url.protocol) ? url.href : undefined;
  } catch {
    return undefined;
  }
}

/** The language decides for mixed text, since an Arabic headline may well open with a Latin brand name. */
export function directionOf(text: string, lang = ''): Direction {
  const deciding = RTL_LANGUAGE.test(lang) ? text : (text.match(/\p{L}/u)?.[0] ?? '');
  return RTL_LETTER.test(deciding) ? 'rtl' : 'ltr';
}

/** The tag in its canonical form, if `Intl` accepts it. */
export function languageTag(value: unknown): string | undefined {
  try {
    return Intl.getCanonicalLocales(plainText(value, 40).replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}
