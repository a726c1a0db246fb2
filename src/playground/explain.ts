import { type ErrorCode, PreviewError } from '../errors.js';
import { el, prose } from './dom.js';

type Explanation = [title: string, remedy: string];

const SERVER_FAULT: Explanation = ['Something went wrong on the server', 'Its log has the details.'];

const EXPLANATIONS: Partial<Record<ErrorCode, Explanation>> = {
  INVALID_URL: ['That is not a web address', 'Type an http or https address, such as `example.com/article`.'],
  INVALID_OPTION: ['An option is not valid', 'Correct it and try again.'],
  UNAUTHORIZED: ['This server needs an API key', 'Reload the page to enter one.'],
  FORBIDDEN: ['The server refused this request', 'Ask whoever runs it for access.'],
  ADDRESS_BLOCKED: [
    'This server may not fetch that address',
    'Private and local addresses are refused by default. To preview a site of your own, start the server with `--allow HOST:PORT`, or use “Paste HTML”.',
  ],
  ROBOTS_DISALLOWED: ["The site's robots.txt forbids this page", 'If the site is yours, allow the page there.'],
  NOT_FOUND: ['Nothing was found', 'Check the address.'],
  REQUEST_TOO_LARGE: ['That is too much to send', 'Paste only the `<head>` of the page.'],
  UPSTREAM_STATUS: [
    'The site answered with an error',
    'Check the address. If it opens in your browser, the site may turn away automated requests.',
  ],
  BOT_WALL: [
    'A challenge or login page is in the way',
    "Other apps are likely to meet it too. To check the tags, copy the page's source into “Paste HTML”.",
  ],
  TOO_MANY_REDIRECTS: [
    'The site keeps redirecting',
    'Look for a loop, such as between http and https or with and without `www`.',
  ],
  TOO_LARGE: ["This is over one of the server's limits", 'Whoever runs the server can raise it.'],
  NO_IMAGE: ['There is no picture to show', 'Try another address or format.'],
  RATE_LIMITED: ['Too many requests', 'Wait a moment and try again.'],
  UNREACHABLE: [
    'The site could not be reached',
    'Check the spelling. If the server has no internet, “Paste HTML” still works.',
  ],
  BUSY: ['The server is busy', 'Wait a moment and try again.'],
  BROWSER_UNAVAILABLE: ['The server has no working browser', 'Run `linkglance doctor` there to see what is missing.'],
  STORE_UNAVAILABLE: ['The server cannot reach its storage', 'Its log has the details.'],
  TIMEOUT: ['The site took too long', 'Try again. Apps give up on a slow page too.'],
};

/** A failure in plain words, with the server's own message and code below. */
export function explain(error: unknown): HTMLElement {
  const known = error instanceof PreviewError ? error : undefined;
  const [title, remedy] = known
    ? (EXPLANATIONS[known.code] ?? SERVER_FAULT)
    : ['The Linkglance server did not answer', 'Check that it is still running.'];
  return el(
    'div',
    'failure',
    el('strong', '', title),
    el('p', '', ...prose(remedy)),
    known && el('p', 'note', el('code', '', known.code), ` ${known.message}`),
  );
}
