import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

// Installs the package as users do, from a tarball and from git (the last commit), and uses it there.

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'glance-install-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

// Any attempt to compile fails.
const env = { ...process.env, CC: 'false', CXX: 'false', MAKE: 'false' };
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const install = (cwd, ...packages) =>
  run(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', ...packages);

const tarball = join(scratch, run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch).trim());
for (const [name, source] of Object.entries({ tarball, git: `git+${pathToFileURL(root)}` })) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  cpSync(join(root, 'scripts/install-check'), project, { recursive: true });
  install(project, source);
  process.stdout.write(run(project, process.execPath, 'use.mjs'));

  install(project, '@types/node@20', '@types/react', 'react');
  const tool = (program) => join(root, 'node_modules/.bin', program);
  for (const [module, resolution] of [
    ['nodenext', 'nodenext'],
    ['preserve', 'bundler'],
  ]) {
    const flags = [
      '--strict',
      '--noEmit',
      '--types',
      'node',
      '--target',
      'es2022',
      '--module',
      module,
      '--moduleResolution',
      resolution,
    ];
    execFileSync(tool('tsc'), [...flags, 'types.ts'], { cwd: project, stdio: 'inherit' });
  }
  for (const entry of ['extract', 'card', 'element']) {
    run(
      project,
      tool('esbuild'),
      `linkglance/${entry}`,
      '--bundle',
      '--platform=browser',
      '--log-level=error',
      '--outfile=bundle.js',
    );
  }
  console.log(`The ${name} install works.`);
}
