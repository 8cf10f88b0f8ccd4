/** The picture that the portable build shows while it unpacks. Its launcher takes only a BMP. */
import { decode } from 'fast-png';
import { figureTypeface } from '../core/io/typeface.ts';
import { Picture } from '../core/report/figures/picture.ts';

/** Rows of a BMP are padded to four bytes, which this width makes needless. */
const [WIDTH, HEIGHT] = [400, 140];
const HEADER_BYTES = 54;

function drawn(): Picture {
  const picture = new Picture(WIDTH, HEIGHT, figureTypeface());
  picture.fill({ x: 0, y: 0, width: WIDTH, height: HEIGHT }, [92, 184, 255]);
  picture.fill({ x: 2, y: 2, width: WIDTH - 4, height: HEIGHT - 4 }, [14, 17, 22]);
  picture.text(WIDTH / 2, 54, 'ShimDesk', { size: 40, colour: [233, 238, 245], anchor: 0.5 });
  picture.text(WIDTH / 2, 102, 'Starting. This takes a moment.', {
    size: 16,
    colour: [170, 180, 194],
    anchor: 0.5,
  });
  return picture;
}

export function splashBitmap(): Uint8Array {
  const rgb = decode(drawn().png()).data;
  const file = Buffer.alloc(HEADER_BYTES + rgb.length);
  file.write('BM');
  // The file's size, a reserved word and the pixels' offset; then the size of BITMAPINFOHEADER, which starts there.
  [file.length, 0, HEADER_BYTES, 40, WIDTH, HEIGHT].forEach((word, n) => file.writeUInt32LE(word, 2 + 4 * n));
  // One plane of 24 bits.
  [1, 24].forEach((half, n) => file.writeUInt16LE(half, 26 + 2 * n));
  // Rows run upwards, and colours are in the order blue, green, red.
  for (let pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
    const from = 3 * ((pixel % WIDTH) + WIDTH * (HEIGHT - 1 - Math.floor(pixel / WIDTH)));
    file.set([rgb[from + 2], rgb[from + 1], rgb[from]], HEADER_BYTES + 3 * pixel);
  }
  return file;
}
