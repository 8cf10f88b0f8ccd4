import { gunzipSync, inflateSync } from 'node:zlib';
import { unzipSync } from 'fflate';

/** Every zlib stream in a file, which is how PDF and PNG hold their contents. */
function streamsIn(file) {
  const starts = [...file.toString('latin1').matchAll(/stream\r?\n|IDAT|zTXt.*?\0\0/g)];
  return starts.flatMap(({ 0: mark, index }) => {
    try {
      return [inflateSync(file.subarray(index + mark.length))];
    } catch {
      return [];
    }
  });
}

/** A file and all that is packed inside it, as [name, bytes]. */
export function layersOf(name, bytes) {
  const file = Buffer.from(bytes);
  const inner =
    file.toString('latin1', 0, 4) === 'PK\x03\x04'
      ? Object.entries(unzipSync(file))
      : file[0] === 0x1f && file[1] === 0x8b
        ? [['gzip', gunzipSync(file)]]
        : streamsIn(file).map((stream, n) => [`stream ${n}`, stream]);
  return [[name, file], ...inner.flatMap(([part, content]) => layersOf(`${name} > ${part}`, content))];
}
