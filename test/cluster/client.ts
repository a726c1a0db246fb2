import { expect } from 'vitest';
import { eventually } from '../support/services.js';

/** The HTTP API of one server. */
export function clientOf({ url: base }: { url: string }) {
  const call = (path: string, query = {}, init?: RequestInit) =>
    fetch(`${base}${path}?${new URLSearchParams(query)}`, init);
  const json = async (path: string, query = {}) => (await call(path, query)).json();
  const post = (urls: string[], rest = {}) =>
    call(
      '/v1/jobs',
      {},
      {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ urls, options: { verify: false, timeout: 50_000 }, ...rest }),
      },
    );
  return {
    call,
    json,
    post,
    preview: (url: string, query = {}) => json('/v1/preview', { url, timeout: 50_000, ...query }),
    async submit(urls: string[], rest = {}) {
      const response = await post(urls, rest);
      expect(response.status).toBe(202);
      return (await response.json()).id;
    },
    async results(id: string) {
      const lines = (await (await call(`/v1/jobs/${id}/results`)).text()).trim().split('\n');
      return lines.map((line) => JSON.parse(line));
    },
    reaches: (id: string, status: object, timeout?: number) =>
      eventually(async () => expect(await json(`/v1/jobs/${id}`)).toMatchObject(status), timeout),
    ready: () => eventually(async () => expect(await json('/readyz')).toMatchObject({ status: 'ok' })),
  };
}
