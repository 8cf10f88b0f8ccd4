import type { Settings } from '../../core/pipeline/settings/schema.ts';

/** Little-endian float32 values in the content store. */
export interface StoredFloats {
  readonly float32: string;
}

/** A result as the database and the page get it: plain JSON, with each array of voxels replaced by its hash. */
export type Stored<T> = T extends Float32Array
  ? StoredFloats
  : T extends Settings
    ? T
    : T extends object
      ? { readonly [Key in keyof T]: Stored<T[Key]> }
      : T;
