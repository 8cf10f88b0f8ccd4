export interface DataType {
  readonly code: number;
  readonly array: {
    new (
      buffer: ArrayBuffer,
      byteOffset?: number,
      length?: number,
    ): ArrayLike<number | bigint> & Record<number, number | bigint>;
    readonly BYTES_PER_ELEMENT: number;
  };
  readonly kind: 'integer' | 'real' | 'complex';
}

/** NIfTI's number types, by NumPy's names. */
export const DATA_TYPES = {
  uint8: { code: 2, array: Uint8Array, kind: 'integer' },
  int8: { code: 256, array: Int8Array, kind: 'integer' },
  uint16: { code: 512, array: Uint16Array, kind: 'integer' },
  int16: { code: 4, array: Int16Array, kind: 'integer' },
  uint32: { code: 768, array: Uint32Array, kind: 'integer' },
  int32: { code: 8, array: Int32Array, kind: 'integer' },
  uint64: { code: 1280, array: BigUint64Array, kind: 'integer' },
  int64: { code: 1024, array: BigInt64Array, kind: 'integer' },
  float32: { code: 16, array: Float32Array, kind: 'real' },
  float64: { code: 64, array: Float64Array, kind: 'real' },
  complex64: { code: 32, array: Float32Array, kind: 'complex' },
  complex128: { code: 1792, array: Float64Array, kind: 'complex' },
} as const satisfies Record<string, DataType>;

export type TypeName = keyof typeof DATA_TYPES;
export const TYPE_NAMES = Object.keys(DATA_TYPES) as TypeName[];
