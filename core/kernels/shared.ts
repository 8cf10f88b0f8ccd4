/** Memory that several threads can read. */

type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;
type NumbersClass<Kind> = { new (buffer: SharedArrayBuffer): Kind; readonly BYTES_PER_ELEMENT: number };

/** Below this, an array is as quickly sent as shared. */
const SMALL_BYTES = 16_384;

export function sharedArray<Kind extends Numbers>(kind: NumbersClass<Kind>, length: number): Kind {
  return new kind(new SharedArrayBuffer(length * kind.BYTES_PER_ELEMENT));
}

function needsSharing(value: unknown): value is Numbers {
  return (
    ArrayBuffer.isView(value) && value.buffer instanceof ArrayBuffer && value.buffer.byteLength > SMALL_BYTES
  );
}

function isContainer(value: unknown): value is object {
  return Array.isArray(value) || (value instanceof Object && value.constructor === Object);
}

/** What `shared` would copy. */
export function bytesToShare(value: unknown): number {
  if (needsSharing(value)) return value.byteLength;
  return isContainer(value)
    ? Object.values(value).reduce<number>((total, one) => total + bytesToShare(one), 0)
    : 0;
}

/** Plain data, with each large array in shared memory. */
export function shared<Data>(value: Data): Data {
  if (needsSharing(value)) {
    const copy = sharedArray(value.constructor as unknown as NumbersClass<Numbers>, value.length);
    copy.set(value);
    return copy as Data;
  }
  if (!isContainer(value)) return value;
  if (Array.isArray(value)) return value.map(shared) as Data;
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, shared(one)])) as Data;
}
