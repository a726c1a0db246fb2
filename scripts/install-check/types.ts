import { createPreviewer, type Preview, PreviewError, preview } from 'linkglance';
import { renderCard } from 'linkglance/card';
import 'linkglance/element';
import { extract } from 'linkglance/extract';
import { LinkPreview } from 'linkglance/react';
import remarkLinkglance from 'linkglance/remark';
import { createServer } from 'linkglance/server';
import { createElement } from 'react';

// Compiled, never run: every export must have types that resolve and that mean something.

const found: Preview = await preview('example.com', { lang: 'de', fields: ['title'], timeout: '5s' });
export const card: string = renderCard(found, { format: 'email' });
export const title: string | null = extract('').title;
export const bytes: Uint8Array = (await createPreviewer({ ttl: '1h', allow: ['a'] }).screenshot('a')).data;
export const address: string = await (await createServer({ port: 0, rateLimit: '30/1m' })).listen();
export const others = [createElement(LinkPreview, { preview: found }), remarkLinkglance({ layout: 'compact' })];
export const isBusy = (error: unknown): boolean => error instanceof PreviewError && error.code === 'BUSY';

// @ts-expect-error: not one of the choices
await preview('example.com', { render: 'sometimes' });
