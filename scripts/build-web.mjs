import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

// Bundles what the server sends to browsers: the <link-preview> script and the playground.
await build({
  absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
  entryPoints: [{ in: 'src/card/element-script.ts', out: 'element' }],
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'iife',
  target: 'es2022',
  loader: { '.html': 'copy', '.svg': 'copy' },
  logLevel: 'warning',
});
