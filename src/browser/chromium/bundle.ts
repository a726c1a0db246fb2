import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { makeScratch, type Scratch } from './scratch.js';

/** A browser binary and the variables that it needs. */
export interface Program {
  path: string;
  env: Record<string, string>;
}

const UNPACK = 'const unpacker = require(process.argv[1]); (unpacker.default ?? unpacker).executablePath()';

let unpacking: Promise<Program> | undefined;

/** The entry file of the optional @sparticuz/chromium, where it is installed and its binary can run. */
export function findBundle(): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  try {
    return createRequire(import.meta.url).resolve('@sparticuz/chromium');
  } catch {
    return undefined;
  }
}

/**
 * Unpacks the bundled Chromium into the user's cache, once per version. Left to itself the package would use, and
 * trust, a fixed name in the shared temporary folder, where any local user could put a program.
 */
export function unpackBundle(entry: string): Promise<Program> {
  unpacking ??= unpack(entry).catch((error) => {
    unpacking = undefined;
    throw error;
  });
  return unpacking;
}

async function unpack(entry: string): Promise<Program> {
  const { version } = JSON.parse(await readFile(join(dirname(entry), '../../package.json'), 'utf8'));
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'linkglance');
  const folder = join(cache, `chromium-${version}`);
  if (existsSync(folder)) return programIn(folder);

  let staging: Scratch;
  try {
    await mkdir(cache, { recursive: true, mode: 0o700 });
    staging = await makeScratch(cache);
  } catch {
    // With no writable home, the copy lasts as long as this process.
    const { path } = await makeScratch();
    await extract(entry, path);
    return programIn(path);
  }
  try {
    await extract(entry, staging.path);
    // Another process may have finished first, and its copy is as good.
    await rename(staging.path, folder).catch((error) => existsSync(folder) || Promise.reject(error));
    return programIn(folder);
  } finally {
    await staging.remove();
  }
}

async function extract(entry: string, folder: string): Promise<void> {
  // The package adds its copy of libnss3, which slim images lack, only where it believes it is on Lambda.
  const env = { TMPDIR: folder, AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs20.x' };
  await promisify(execFile)(process.execPath, ['-e', UNPACK, entry], { env });
  const fonts = '<include ignore_missing="yes">/etc/fonts/fonts.conf</include><dir prefix="relative">fonts</dir>';
  await writeFile(join(folder, 'fonts.conf'), `<fontconfig>${fonts}<dir>/usr/share/fonts</dir></fontconfig>`);
}

function programIn(folder: string): Program {
  const env = { FONTCONFIG_FILE: join(folder, 'fonts.conf'), LD_LIBRARY_PATH: join(folder, 'al2023/lib') };
  return { path: join(folder, 'chromium'), env };
}
