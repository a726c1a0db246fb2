import type { Api } from '../api.js';
import type { Endpoint } from '../route.js';
import { metadataApiRoutes } from './metadata-apis.js';
import { microlinkRoute } from './microlink.js';
import { screenshotApiRoutes } from './screenshot-apis.js';

/** Hosted APIs, translated. They ignore parameters that they do not know, and stay out of our OpenAPI document. */
export function compatRoutes(api: Api): Endpoint[] {
  return [...metadataApiRoutes(api), ...screenshotApiRoutes(api), microlinkRoute(api)];
}
