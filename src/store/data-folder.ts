import { accessSync, constants, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, PreviewError } from '../errors.js';
import { codeOf } from './failure.js';

export const databasePath = (dataDir: string): string => join(dataDir, 'linkglance.db');
export const picturesPath = (dataDir: string): string => join(dataDir, 'pictures');

function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT'].includes(codeOf(error));
}

/** Makes the folder, for its owner alone: it holds the signing secret. */
export function prepareDataFolder(dataDir: string): void {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    accessSync(dataDir, constants.R_OK | constants.W_OK);
  } catch (cause) {
    if (isDiskFull(cause)) return;
    const message = `--data-dir must be a folder that this user can write to: ${messageOf(cause)}.`;
    throw new PreviewError('INVALID_OPTION', message, { cause });
  }
}
