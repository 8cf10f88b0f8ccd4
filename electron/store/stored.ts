import type { ContentStore } from '../../core/io/content-store.ts';
import type { Stored, StoredFloats } from '../contract/stored.ts';

/** Writes the voxels to the store, so that they are there before any row names them. */
export function dehydrate<T>(value: T, store: ContentStore): Stored<T> {
  const json = JSON.stringify(value, (_, entry: unknown) =>
    entry instanceof Float32Array
      ? { float32: store.put(new Uint8Array(entry.buffer, entry.byteOffset, entry.byteLength)) }
      : entry,
  );
  return JSON.parse(json) as Stored<T>;
}

/** The voxels that the JSON of a stored value names. */
export function voxelsIn(json: string): string[] {
  return json.match(/(?<="float32":")[0-9a-f]{64}(?=")/g) ?? [];
}

function isStoredFloats(value: unknown): value is StoredFloats {
  return (
    typeof value === 'object' && value !== null && 'float32' in value && typeof value.float32 === 'string'
  );
}

export function hydrate<T>(stored: Stored<T>, store: ContentStore): T {
  return JSON.parse(JSON.stringify(stored), (_, entry: unknown) =>
    isStoredFloats(entry) ? new Float32Array(new Uint8Array(store.get(entry.float32)).buffer) : entry,
  ) as T;
}
