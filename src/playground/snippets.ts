export interface SnippetInput {
  /** The server's base address, ending in `/`. */
  base: string;
  url: string;
  /** Preview options that are not at their default. */
  options: Record<string, string>;
  theme: string;
  needsKey: boolean;
}

const shellWord = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const attribute = (text: string): string => `"${text.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"`;

/** Code that gives the same preview, by language. The key itself is never part of it. */
export function snippetsFor({ base, url, options, theme, needsKey }: SnippetInput): Record<string, string> {
  const curl = [
    `curl -G ${shellWord(`${base}v1/preview`)}`,
    ...(needsKey ? ['-H "Authorization: Bearer $LINKGLANCE_API_KEY"'] : []),
    ...Object.entries({ url, ...options }).map(([name, value]) => `--data-urlencode ${shellWord(`${name}=${value}`)}`),
  ];
  const callArguments = [url, ...(Object.keys(options).length > 0 ? [options] : [])].map((value) =>
    JSON.stringify(value),
  );

  // A public page must not hold the key, so it asks a route on its own site, which adds it.
  const route = needsKey ? '/api/link-preview' : base;
  const query = String(new URLSearchParams(options));
  const attributes = Object.entries({ url, endpoint: query ? `${route}?${query}` : route, theme })
    .filter(([name, value]) => name !== 'theme' || value !== 'auto')
    .map(([name, value]) => `\n  ${name}=${attribute(value)}`)
    .join('');

  return {
    curl: curl.join(' \\\n  '),
    TypeScript: `import { preview } from 'linkglance';\n\nconst page = await preview(${callArguments.join(', ')});\nconsole.log(page.title, page.image);`,
    React: `import { LinkPreview } from 'linkglance/react';\n\n<LinkPreview${attributes}\n/>`,
    HTML: `<script defer\n  src=${attribute(`${base}element.js`)}\n></script>\n<link-preview${attributes}\n></link-preview>`,
  };
}
