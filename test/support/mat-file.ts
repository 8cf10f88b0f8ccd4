import { inflateSync } from 'node:zlib';

const ARRAYS = {
  1: Int8Array,
  2: Uint8Array,
  3: Int16Array,
  4: Uint16Array,
  5: Int32Array,
  6: Uint32Array,
  7: Float32Array,
  9: Float64Array,
};
const [MATRIX, COMPRESSED] = [14, 15];

function* elementsOf(bytes) {
  for (let at = 0; at + 8 <= bytes.length;) {
    const type = bytes.readUInt16LE(at);
    const short = bytes.readUInt16LE(at + 2);
    const [start, length] = short ? [at + 4, short] : [at + 8, bytes.readUInt32LE(at + 4)];
    const data = bytes.subarray(start, start + length);
    if (type === COMPRESSED) yield* elementsOf(inflateSync(data));
    else yield { type, data };
    at = type === COMPRESSED ? start + length : at + 8 * Math.ceil((start + length - at) / 8);
  }
}

/** The real, numeric variables of a little-endian MAT v5 file, by name, with the first index running fastest. */
export function matVariables(file) {
  const variables = [...elementsOf(file.subarray(128))]
    .filter(({ type }) => type === MATRIX)
    .map(({ data }) => [...elementsOf(data)]);
  return Object.fromEntries(
    variables.flatMap(([, , name, values]) =>
      ARRAYS[values?.type]
        ? [[String(name.data), new ARRAYS[values.type](new Uint8Array(values.data).buffer)]]
        : [],
    ),
  );
}
