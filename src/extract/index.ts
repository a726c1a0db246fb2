import type { PageMetadata } from '../types.js';
import { analyzePage } from './reader.js';

export type { Embed, FieldName, ImageInfo, PageMetadata, Product, RawMetadata, Warning } from '../types.js';

export interface ExtractOptions {
  /** The page's address, against which relative URLs resolve. Without it they are left out. */
  url?: string | undefined;
  /** The `Content-Type` header that the page came with, for its charset. */
  contentType?: string | undefined;
  /** Adds `raw`, with every meta tag, JSON-LD block and microdata item. */
  raw?: boolean | undefined;
}

/**
 * Reads the metadata of an HTML page. Nothing is fetched, so pictures are unverified, and robots directives are
 * reported but not applied.
 *
 * @example
 * const { title, image } = extract(await response.arrayBuffer(), { url: response.url });
 */
export function extract(page: Uint8Array | ArrayBuffer | string, options: ExtractOptions = {}): PageMetadata {
  const { url, contentType, raw } = options;
  const input = typeof page === 'string' || ArrayBuffer.isView(page) ? page : new Uint8Array(page);
  return analyzePage(input, { url, contentType, raw }).metadata;
}
