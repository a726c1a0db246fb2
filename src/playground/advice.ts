import type { Subject } from './subject.js';

export interface Advice {
  level: 'problem' | 'tip' | 'good';
  title: string;
  /** What to do. Parts in backticks are code, so it never holds a page's text. */
  remedy?: string;
  /** The server's own words. */
  evidence?: string;
}

const SHARED_FIELDS = ['title', 'description', 'image', 'siteName'] as const;
const TITLE_LENGTH = 70;
const DESCRIPTION_LENGTH = 200;
const SMALLEST_SIDE = 200;
const LARGE_CARD_WIDTH = 600;
const PICTURE_SIZE = 'Use a JPEG or PNG of about 1200×630.';

const problem = (title: string, remedy?: string): Advice => ({ level: 'problem', title, remedy });
const tip = (title: string, remedy?: string): Advice => ({ level: 'tip', title, remedy });
const good = (title: string): Advice => ({ level: 'good', title });

const WARNINGS: Record<string, Advice> = {
  BROKEN_JSON_LD: problem(
    'Broken JSON-LD',
    'Write the block with a JSON serialiser. Most readers skip one that does not parse.',
  ),
  IMAGE_DEAD: problem(
    'A declared picture does not load',
    'Give `og:image` an address that works without cookies or a login.',
  ),
  IMAGE_NOT_PICTURE: problem(
    'A declared picture is not a picture',
    'Point `og:image` at the file itself, not at a page that shows it.',
  ),
  IMAGE_TOO_SMALL: problem('A declared picture is too small', PICTURE_SIZE),
  IMAGE_TOO_LARGE: problem('A declared picture is too large', PICTURE_SIZE),
  IMAGE_UNVERIFIED: tip('The picture could not be checked'),
  ICON_DEAD: tip('The icon does not load', 'Check the address in `<link rel="icon">`.'),
  ICON_UNVERIFIED: tip('The icon could not be checked'),
  OEMBED_FAILED: tip('The oEmbed address gave no usable answer'),
  OEMBED_UNANSWERED: tip('The oEmbed address did not answer in time'),
  BODY_TRUNCATED: tip(
    'Only part of the page was read',
    'Put the tags at the start of `<head>`, before scripts and styles.',
  ),
  RENDER_FAILED: tip('The scripts could not be run', 'This preview comes from the HTML alone.'),
  SCREENSHOT_FAILED: tip('The screenshot failed'),
  PDF_UNREADABLE: tip('The PDF could not be opened'),
  ROBOTS_RESTRICTED: tip('The page limits its own preview', 'Remove the robots directive if that is not intended.'),
  BOT_WALL: problem('A challenge or login page is in the way', 'Let preview fetchers through to public pages.'),
  STALE: tip('This is an older copy', 'Press “Fetch again” for the current page.'),
};

type Page = Subject['preview'];

const declares = (page: Page, tag: string): boolean =>
  [page.raw?.openGraph[tag], page.raw?.twitter[tag]].some((values) => values?.some((value) => value.trim()));

const lengthOf = (text: string): number => [...new Intl.Segmenter().segment(text)].length;

function titleAdvice(page: Page): Advice[] {
  if (!page.title || !page.sources.title || page.sources.title.startsWith('url:')) {
    return [problem('No title', 'Add `<title>` and `<meta property="og:title" content="…">`.')];
  }
  const length = lengthOf(page.title);
  const advice: Advice[] = [];
  if (!declares(page, 'og:title'))
    advice.push(tip('No og:title', 'Add `og:title` with the headline alone, without the name of the site.'));
  if (length > TITLE_LENGTH) {
    advice.push(tip('The title will be cut', `It has ${length} characters. Many apps show about ${TITLE_LENGTH}.`));
  }
  return advice.length > 0 ? advice : [good('The title fits')];
}

function descriptionAdvice({ description, robots }: Page): Advice[] {
  if (!description) {
    return robots.includes('nosnippet') ? [] : [tip('No description', 'Add `og:description` with a sentence or two.')];
  }
  const length = lengthOf(description);
  return length > DESCRIPTION_LENGTH
    ? [tip('The description will be cut', `It has ${length} characters. Put what matters in the first 120.`)]
    : [good('The description fits')];
}

function pictureAdvice(page: Page): Advice[] {
  const hasOwn = page.image !== null && page.sources.image !== 'screenshot';
  if (!declares(page, 'og:image') && !page.sources.image?.startsWith('og:')) {
    const remedy = `Add \`<meta property="og:image" content="https://…">\`. ${PICTURE_SIZE}`;
    return [
      hasOwn
        ? tip('No og:image', `Linkglance found another picture, but many apps will not. ${remedy}`)
        : problem('No og:image', remedy),
    ];
  }
  if (!hasOwn) {
    const isExplained = page.warnings.some(({ code }) => code.startsWith('IMAGE_') || code === 'ROBOTS_RESTRICTED');
    return isExplained
      ? []
      : [problem('The og:image cannot be used', 'Give it a full address that starts with `https://`.')];
  }
  const { width, height, type, alt } = page.imageInfo ?? {};
  const advice: Advice[] = [];
  if (width && height) advice.push(sizeAdvice(width, height));
  if (page.raw?.openGraph['og:image']?.some((address) => address && !/^\s*https?:/i.test(address))) {
    advice.push(tip('The og:image address is relative', 'Many apps need a full address that starts with `https://`.'));
  }
  if (/svg|avif/.test(type ?? '')) advice.push(tip('Many apps cannot show this picture format', PICTURE_SIZE));
  if (!alt)
    advice.push(
      tip('The picture has no alt text', 'Describe it in `og:image:alt` for people who use a screen reader.'),
    );
  return advice;
}

function sizeAdvice(width: number, height: number): Advice {
  const size = `${width}×${height}`;
  if (Math.min(width, height) < SMALLEST_SIDE)
    return problem('The picture is too small', `It is ${size}. ${PICTURE_SIZE}`);
  if (width < LARGE_CARD_WIDTH)
    return tip('The picture is too small for a large card', `It is ${size}. ${PICTURE_SIZE}`);
  if (width / height < 1.3 || width / height > 2.5)
    return tip('The picture will be cropped', `It is ${size}. ${PICTURE_SIZE}`);
  return good(`The picture suits a large card (${size})`);
}

function scriptAdvice({ kind, preview, unscripted = preview }: Subject): Advice[] {
  const scriptedFields = SHARED_FIELDS.filter(
    (name) => preview[name] !== null && preview.sources[name] !== 'screenshot' && preview[name] !== unscripted[name],
  );
  if (scriptedFields.length > 0) {
    const names = scriptedFields.map((name) => `\`${name}\``).join(', ');
    return [
      problem(
        'Some tags are added only by scripts',
        `Scripts set ${names}. Most apps run none, so send the tags in the HTML.`,
      ),
    ];
  }
  const hasOpenGraph = Object.keys(preview.raw?.openGraph ?? {}).length > 0;
  if (kind !== 'link' || preview.rendered || hasOpenGraph) return [];
  return [
    tip(
      'No Open Graph tags in the HTML',
      'If you expected some, set “Run scripts” to “Always” to see whether scripts add them.',
    ),
  ];
}

function extrasAdvice(page: Page): Advice[] {
  const advice: Advice[] = [];
  if (page.sources.image?.startsWith('og:') && !declares(page, 'twitter:card')) {
    advice.push(tip('No twitter:card', 'Set it to `summary_large_image`, or some feeds show a small picture.'));
  }
  if (page.favicon) advice.push(good('The site has an icon'));
  else if (!page.warnings.some(({ code }) => code.startsWith('ICON_')))
    advice.push(tip('No icon', 'Add `<link rel="icon" href="…">`.'));
  return advice;
}

/** What a site owner should know about the page, worst first. */
export function adviceFor(subject: Subject): Advice[] {
  const page = subject.preview;
  const warnings = page.warnings.map(({ code, message }) => ({ ...(WARNINGS[code] ?? tip(code)), evidence: message }));
  const checks = page.file
    ? [good('This is a file, so it needs no tags')]
    : [
        scriptAdvice(subject),
        pictureAdvice(page),
        titleAdvice(page),
        descriptionAdvice(page),
        extrasAdvice(page),
      ].flat();
  const order = ['problem', 'tip', 'good'];
  return [...warnings, ...checks].sort((a, b) => order.indexOf(a.level) - order.indexOf(b.level));
}
