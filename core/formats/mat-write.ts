import { deflateSync } from 'node:zlib';
import type { MatArray } from './mat.ts';

/** A little-endian MAT v5 file of compressed doubles. */
export function encodeMatFile(variables: Readonly<Record<string, MatArray>>): Uint8Array {
  const element = (
    type: number,
    { buffer, byteOffset, byteLength }: ArrayBufferView,
    padding = -byteLength & 7,
  ): Buffer =>
    Buffer.concat([
      Buffer.from(Uint32Array.of(type, byteLength).buffer),
      Buffer.from(buffer, byteOffset, byteLength),
      Buffer.alloc(padding),
    ]);
  const matrices = Object.entries(variables).map(([name, { dims, real, imaginary }]) => {
    const parts = [
      element(6, Uint32Array.of(imaginary ? 0x806 : 6, 0)),
      element(5, Int32Array.from(dims)),
      element(1, Buffer.from(name)),
      ...[real, ...(imaginary ? [imaginary] : [])].map((values) => element(9, values)),
    ];
    return element(15, deflateSync(element(14, Buffer.concat(parts))), 0);
  });
  return Buffer.concat([
    Buffer.from(`${'MATLAB 5.0 MAT-file, written by ShimDesk'.padEnd(124)}\x00\x01IM`, 'latin1'),
    ...matrices,
  ]);
}
