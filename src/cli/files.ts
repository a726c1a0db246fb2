import { createReadStream } from 'node:fs';
import { messageOf, PreviewError } from '../errors.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is a file',
  EEXIST: 'a part of its path is a file',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

export function fileFailure(action: 'read' | 'write', path: string, error: unknown): PreviewError {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new PreviewError('INVALID_OPTION', `Cannot ${action} ${path}: ${cause}.`, { cause: error });
}

/** A file, or standard input for `-`. It stops once it has more than `limit` bytes. */
export async function readInput(path: string, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 })) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit) break;
    }
  } catch (error) {
    throw fileFailure('read', path, error);
  }
  return Buffer.concat(chunks);
}
