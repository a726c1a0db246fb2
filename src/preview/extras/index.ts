import type { HttpClient } from '../../net/client.js';
import type { Settings } from '../../settings.js';
import { createIconCaches } from './icons.js';
import { Run } from './run.js';
import type { Extras } from './types.js';

/** Picture and icon verification and oEmbed, with the icon cache that all previews share. */
export function createExtras(settings: Settings, client: HttpClient): Extras {
  const caches = createIconCaches(settings);
  return { begin: (url, request) => new Run(settings, client, caches, url, request) };
}
