import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import sharp from 'sharp';

// Bundles what the server sends to browsers: the <link-preview> script and the playground.

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

await build({
  absWorkingDir: fromRoot('.'),
  entryPoints: {
    element: 'src/card/element-script.ts',
    main: 'src/playground/main.ts',
    style: 'src/playground/styles/index.css',
    index: 'src/playground/public/index.html',
    icon: 'src/playground/public/icon.svg',
    sample: 'src/playground/public/sample.html',
    'sample-icon': 'src/playground/public/sample-icon.svg',
  },
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'iife',
  target: ['chrome111', 'firefox121', 'safari16.4'],
  loader: { '.html': 'copy', '.svg': 'copy' },
  logLevel: 'warning',
});

// The sample follows the playground's own advice, which is against SVG as a page's picture.
await sharp(fromRoot('src/playground/public/sample-cover.svg')).png().toFile(fromRoot('dist/web/sample-cover.png'));
