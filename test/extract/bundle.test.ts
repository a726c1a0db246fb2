import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

test('it bundles for a browser and runs with only the web’s globals', async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../../src/extract/index.ts', import.meta.url))],
    bundle: true,
    platform: 'browser',
    format: 'iife',
    globalName: 'linkglance',
    write: false,
  });
  const code = outputFiles[0]?.text ?? '';
  expect(code).not.toMatch(/["']node:/);

  // 日本 in Shift_JIS, and JSON-LD that needs repair.
  const page = `<meta charset=shift_jis><title>\x93\xfa\x96\x7b &hearts;</title><img src=a.jpg>
    <script type="application/ld+json">{"@type": "Article", "author": "Ann Lee",}</script>`;
  const call = `linkglance.extract(Uint8Array.from(page, (c) => c.charCodeAt(0)), { url: 'https://example.com/a/' })`;
  const result = runInNewContext(`${code};${call}`, { page, TextDecoder, TextEncoder, URL, atob });
  expect(result).toMatchObject({ title: '日本 ♥', author: 'Ann Lee', image: 'https://example.com/a/a.jpg' });
});
