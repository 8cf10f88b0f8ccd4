import { crc32, deflateSync } from 'node:zlib';

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const COLOUR_TYPES = { 1: 0, 3: 2 };

function chunk(type: string, content: Uint8Array): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), content, Buffer.alloc(4)]);
  bytes.writeUInt32BE(content.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** Grey or RGB, 8 bits. The libraries deflate in JavaScript, which took longer than drawing the figures. */
export function encodePng(
  pixels: Uint8Array | Uint8ClampedArray,
  width: number,
  channels: 1 | 3,
): Uint8Array {
  const rowBytes = width * channels;
  const height = pixels.length / rowBytes;
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, COLOUR_TYPES[channels], 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  // Each row starts with its filter, which is 0 for none.
  const rows = new Uint8Array(height * (1 + rowBytes));
  for (let row = 0; row < height; row++)
    rows.set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes), 1 + row * (1 + rowBytes));
  const packed = deflateSync(rows, { level: 1, chunkSize: 2 ** 18 });
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', header),
    chunk('IDAT', packed),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
