import { LRUCache } from 'lru-cache';
import type { BlobInfo, BlobStore, StoredPicture } from '../types.js';

const MAX_BYTES = 64 * 1024 * 1024;
const ENTRY_OVERHEAD = 512;

const infoOf = ({ key, createdAt, recipe }: BlobInfo): BlobInfo => ({ key, createdAt, recipe });
/** A caller who changes or transfers its bytes must not change the cache's. */
const copyOf = (picture: StoredPicture): StoredPicture => ({ ...picture, data: Buffer.from(picture.data) });

/** Pictures for a process that has no data folder. */
export function memoryBlobs(maxStorage: number): BlobStore {
  const pictures = new LRUCache<string, StoredPicture>({
    maxSize: Math.min(maxStorage, MAX_BYTES),
    sizeCalculation: ({ data }) => data.length + ENTRY_OVERHEAD,
  });
  const inGroup = (group: string): StoredPicture[] =>
    [...pictures.values()].filter(({ key }) => key.startsWith(`${group}/`));
  return {
    async get(key) {
      const picture = pictures.get(key);
      return picture && copyOf(picture);
    },
    async info(key) {
      const picture = pictures.peek(key);
      return picture && infoOf(picture);
    },
    put: async (picture) => void pictures.set(picture.key, copyOf(picture)),
    list: async (group) => inGroup(group).map(infoOf),
    async purge(group) {
      for (const { key } of inGroup(group)) pictures.delete(key);
    },
    publicPath: () => undefined,
    check: async () => {},
    close: async () => pictures.clear(),
  };
}
