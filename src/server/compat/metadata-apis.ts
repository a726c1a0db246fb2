import type { FastifyReply, FastifyRequest } from 'fastify';
import { ERROR_STATUS, PreviewError } from '../../errors.js';
import type { Preview } from '../../types.js';
import type { Api } from '../api.js';
import { sendJson } from '../caching.js';
import { type Endpoint, jsonBodyOf, searchOf } from '../route.js';
import { linkedPreview } from './linked-preview.js';

function firstValues(tags: Record<string, string[]> = {}): Record<string, string | undefined> {
  return Object.fromEntries(Object.entries(tags).map(([name, values]) => [name, values[0]]));
}

/** The page's tags, less those that its robots directives have taken out of the preview. */
function tagsOf(
  { raw, warnings, description, image }: Preview,
  kind: 'openGraph' | 'twitter',
): Record<string, string | undefined> {
  const tags = firstValues(raw?.[kind]);
  if (!warnings.some(({ code }) => code === 'ROBOTS_RESTRICTED')) return tags;
  const isShown = (name: string): boolean =>
    !((!description && name.includes(':description')) || (!image && name.includes(':image')));
  return Object.fromEntries(Object.entries(tags).filter(([name]) => isShown(name)));
}

export function metadataApiRoutes(api: Api): Endpoint[] {
  const withTags = (request: FastifyRequest, reply: FastifyReply, url: unknown): Promise<Preview> =>
    api.load.run(reply, (signal) => linkedPreview(api, request, url, { raw: true }, signal));
  return [
    {
      method: 'GET',
      path: '/compat/toolcenter/v1/metadata',
      access: {
        keyParameter: 'api_key',
        failure: (error) => ({ status: ERROR_STATUS[error.code], body: { success: false, error } }),
      },
      async handle(request, reply) {
        const preview = await withTags(request, reply, searchOf(request).get('url'));
        const { title, description, image, url, siteName, type, favicon } = preview;
        const tags = { ogTags: tagsOf(preview, 'openGraph'), twitterTags: tagsOf(preview, 'twitter') };
        return sendJson(request, reply, {
          success: true,
          data: { title, description, image, url, siteName, type, favicon, ...tags },
        });
      },
    },
    {
      method: 'POST',
      path: '/compat/snapapi/v1/extract',
      async handle(request, reply) {
        const { url, type = 'metadata' } = jsonBodyOf(request);
        if (type !== 'metadata')
          throw new PreviewError('INVALID_OPTION', 'type must be "metadata". No other is offered here.');
        const preview = await withTags(request, reply, url);
        const { title, description, image, favicon, sources } = preview;
        const tags = tagsOf(preview, 'openGraph');
        const ogImage = sources.image?.startsWith('og:') ? image : null;
        const data = {
          title,
          description,
          ogTitle: tags['og:title'] ?? null,
          ogDescription: tags['og:description'] ?? null,
          ogImage,
          favicon,
        };
        return sendJson(request, reply, { data });
      },
    },
  ];
}
