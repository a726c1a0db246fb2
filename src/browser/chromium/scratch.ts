import { readlinkSync, rmSync } from 'node:fs';
import { lstat, mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atProcessEnd } from './process-end.js';

/** A private temporary folder that goes when this process does. */
export interface Scratch {
  path: string;
  remove(): Promise<void>;
}

const REMOVAL = { recursive: true, force: true, maxRetries: 5 };

/** Containers can share a temporary folder, and a process id means something only in its own namespace. */
function namePrefix(): string {
  try {
    return `linkglance-${readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')}-`;
  } catch {
    return 'linkglance-0-';
  }
}

/** Makes a folder named after this process, and sweeps away those whose process was killed. */
export async function makeScratch(parent: string = tmpdir()): Promise<Scratch> {
  const prefix = namePrefix();
  await sweep(parent, prefix);
  const path = await mkdtemp(join(parent, `${prefix}${process.pid}-`));
  const forget = atProcessEnd(() => rmSync(path, REMOVAL));
  return { path, remove: () => rm(path, REMOVAL).finally(forget) };
}

async function sweep(parent: string, prefix: string): Promise<void> {
  for (const name of await readdir(parent).catch(() => [])) {
    const owner = name.startsWith(prefix) ? Number.parseInt(name.slice(prefix.length), 10) : 0;
    if (!(owner > 0) || isRunning(owner)) continue;
    const path = join(parent, name);
    const found = await lstat(path).catch(() => undefined);
    if (found && found.uid === (process.getuid?.() ?? found.uid)) await rm(path, REMOVAL).catch(() => {});
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
