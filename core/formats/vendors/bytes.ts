/** Private elements, found by their bytes. In implicit VR a parser cannot enter a private sequence of stated length. */

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * The value of the first little-endian element with some tag, in explicit or implicit VR.
 *
 * @param tag as eight hexadecimal digits
 * @param vrs those that it may have where they are explicit
 */
export function elementIn(
  file: Buffer,
  tag: string,
  vrs: readonly string[],
  mostBytes: number,
  from = 0,
): Buffer | undefined {
  const wanted = Buffer.from(tag, 'hex').swap16();
  for (
    let at = file.indexOf(wanted, from);
    at >= 0 && at + 12 <= file.length;
    at = file.indexOf(wanted, at + 1)
  ) {
    const vr = file.toString('latin1', at + 4, at + 6);
    const [start, length] = ![...vrs, 'UN'].includes(vr)
      ? [at + 8, file.readUInt32LE(at + 4)]
      : ['OB', 'OW', 'UN'].includes(vr)
        ? [at + 12, file.readUInt32LE(at + 8)]
        : [at + 8, file.readUInt16LE(at + 6)];
    if (length > 0 && length <= mostBytes && start + length <= file.length)
      return file.subarray(start, start + length);
  }
  return undefined;
}
