import type { RawMetadata } from '../../types.js';
import type { Page } from '../page.js';
import { isOpenGraph } from './rules.js';

export function readRaw(page: Page): RawMetadata {
  const tags = new Map<string, string[]>();
  for (const { name, content } of page.metas) {
    const values = tags.get(name) ?? [];
    values.push(page.value(content));
    tags.set(name, values);
  }
  // `fromEntries` defines properties, so a page's `__proto__` is a key like any other.
  const select = (test: (name: string) => boolean): Record<string, string[]> =>
    Object.fromEntries([...tags].filter(([name]) => test(name)));
  return {
    openGraph: select(isOpenGraph),
    twitter: select((name) => name.startsWith('twitter:')),
    meta: select(() => true),
    jsonLd: page.jsonLd.flatMap(({ data }) => data ?? []),
    microdata: page.microdata(),
    oembed: null,
  };
}
