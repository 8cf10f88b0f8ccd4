import { type Font, parse, type PathCommand } from 'opentype.js/dist/opentype.mjs';

/** How much of each pixel a character covers, on a square with the pen at (`originX`, `originY`). */
export interface Glyph {
  readonly side: number;
  readonly originX: number;
  readonly originY: number;
  readonly coverage: Float32Array;
  readonly advance: number;
}

type Point = readonly [x: number, y: number];

/** Sample rows in each row of pixels. Along a row, coverage is exact. */
const SUBROWS = 5;

/** Turns a TrueType or WOFF font into pixels, so that figures need neither a browser nor the system's fonts. */
export class Typeface {
  readonly #files: readonly Uint8Array[];
  readonly #fonts: Font[] = [];
  readonly #glyphs = new Map<string, Glyph>();

  /** @param files the first is the main one; the others are opened only for a character that it lacks */
  constructor(files: readonly Uint8Array[]) {
    this.#files = files;
  }

  #font(n: number): Font {
    return (this.#fonts[n] ??= parse(new Uint8Array(this.#files[n]).buffer, { lowMemory: true }));
  }

  glyph(character: string, size: number): Glyph {
    const known = this.#glyphs.get(size + character);
    if (known) return known;
    const found = this.#files.findIndex((_, n) => this.#font(n).charToGlyph(character).index > 0);
    const font = this.#font(Math.max(0, found));
    const outline = font.charToGlyph(found < 0 ? '?' : character);
    const [side, originX, originY] = [1.6, 0.2, 1.2].map((share) => Math.ceil(share * size));
    const coverage = fill(edgesOf(outline.getPath(originX, originY, size).commands), side);
    const glyph = {
      side,
      originX,
      originY,
      coverage,
      advance: (outline.advanceWidth * size) / font.unitsPerEm,
    };
    this.#glyphs.set(size + character, glyph);
    return glyph;
  }
}

function edgesOf(commands: readonly PathCommand[]): (readonly [Point, Point])[] {
  const contours: Point[][] = [];
  for (const command of commands) {
    if (command.type === 'M') contours.push([]);
    if (command.type === 'Z') continue;
    const contour = contours[contours.length - 1];
    if (command.type === 'Q') {
      const [x, y] = contour[contour.length - 1];
      for (const t of [0.25, 0.5, 0.75]) {
        const [a, b, c] = [(1 - t) ** 2, 2 * t * (1 - t), t * t];
        contour.push([a * x + b * command.x1 + c * command.x, a * y + b * command.y1 + c * command.y]);
      }
    }
    contour.push([command.x, command.y]);
  }
  return contours.flatMap((points) =>
    points.map((point, n) => [point, points[(n + 1) % points.length]] as const),
  );
}

/** Each edge that a row crosses turns the ink on or off from there to the right, so a running sum gives the coverage. */
function fill(edges: readonly (readonly [Point, Point])[], side: number): Float32Array {
  const steps = new Float32Array(side * side + 1);
  for (const [[x0, y0], [x1, y1]] of edges) {
    const ink = Math.sign(y1 - y0) / SUBROWS;
    const last = Math.min(side, Math.max(y0, y1)) * SUBROWS - 0.5;
    for (let row = Math.max(0, Math.ceil(Math.min(y0, y1) * SUBROWS - 0.5)); row < last; row++) {
      const x = Math.min(side - 1, Math.max(0, x0 + ((x1 - x0) * ((row + 0.5) / SUBROWS - y0)) / (y1 - y0)));
      const at = side * Math.floor(row / SUBROWS) + Math.floor(x);
      steps[at] += ink * (1 - (x % 1));
      steps[at + 1] += ink * (x % 1);
    }
  }
  let total = 0;
  return steps.map((step) => Math.min(1, Math.abs((total += step))));
}
