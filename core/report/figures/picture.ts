import { encodePng } from '../../formats/png.ts';
import { sum } from '../../lists.ts';
import type { Typeface } from './typeface.ts';

export type Colour = readonly [red: number, green: number, blue: number];

export const INK: Colour = [24, 28, 34];
export const FAINT: Colour = [214, 218, 224];

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface TextStyle {
  readonly size?: number;
  readonly colour?: Colour;
  /** The share of the text that lies left of x: 0, 0.5 or 1. */
  readonly anchor?: number;
}

/** A white sheet to draw on, with y downwards. What falls outside it is dropped. */
export class Picture {
  readonly width: number;
  readonly height: number;
  readonly #rgb: Uint8Array;
  readonly #typeface: Typeface;

  constructor(width: number, height: number, typeface: Typeface) {
    this.width = Math.ceil(width);
    this.height = Math.ceil(height);
    this.#rgb = new Uint8Array(3 * this.width * this.height).fill(255);
    this.#typeface = typeface;
  }

  fill({ x, y, width, height }: Box, colour: Colour): void {
    // Boxes that touch must round their common edge alike, even at exactly half a pixel.
    const left = Math.max(0, Math.round(x + 1e-6));
    const right = Math.min(this.width, Math.round(x + width + 1e-6));
    const bottom = Math.min(this.height, Math.round(y + height + 1e-6));
    for (let row = Math.max(0, Math.round(y + 1e-6)); row < bottom; row++) {
      for (let at = 3 * (left + this.width * row); at < 3 * (right + this.width * row); at += 3) {
        this.#rgb[at] = colour[0] + 0.5;
        this.#rgb[at + 1] = colour[1] + 0.5;
        this.#rgb[at + 2] = colour[2] + 0.5;
      }
    }
  }

  /** With round ends, so a line of no length is a dot. */
  line(x0: number, y0: number, x1: number, y1: number, colour: Colour, width = 1): void {
    const [dx, dy] = [x1 - x0, y1 - y0];
    for (let row = Math.floor(Math.min(y0, y1) - width); row <= Math.max(y0, y1) + width; row++) {
      for (let column = Math.floor(Math.min(x0, x1) - width); column <= Math.max(x0, x1) + width; column++) {
        const along = Math.min(
          1,
          Math.max(0, ((column - x0) * dx + (row - y0) * dy) / (dx * dx + dy * dy) || 0),
        );
        const distance = Math.sqrt((column - x0 - along * dx) ** 2 + (row - y0 - along * dy) ** 2);
        this.#blend(column, row, colour, Math.min(1, (width + 1) / 2 - distance));
      }
    }
  }

  /** @param y the middle of the capital letters */
  text(x: number, y: number, text: string, { size = 14, colour = INK, anchor = 0 }: TextStyle = {}): void {
    const glyphs = [...text].map((character) => this.#typeface.glyph(character, size));
    const baseline = Math.round(y + 0.36 * size);
    let pen = Math.round(x - anchor * sum(glyphs.map(({ advance }) => Math.round(advance))));
    for (const { side, originX, originY, coverage, advance } of glyphs) {
      for (let at = 0; at < coverage.length; at++) {
        if (coverage[at] > 0)
          this.#blend(
            pen - originX + (at % side),
            baseline - originY + Math.floor(at / side),
            colour,
            coverage[at],
          );
      }
      pen += Math.round(advance);
    }
  }

  png(): Uint8Array {
    return encodePng(this.#rgb, this.width, 3);
  }

  #blend(x: number, y: number, colour: Colour, share: number): void {
    if (share < 0.004 || x < 0 || y < 0 || x >= this.width || y >= this.height) return;
    const at = 3 * (x + this.width * y);
    for (let part = 0; part < 3; part++)
      this.#rgb[at + part] += Math.round(share * (colour[part] - this.#rgb[at + part]));
  }
}

/** A number for a label: short, and with a true minus sign. */
export function label(value: number, digits = 4): string {
  return String(Number(value.toPrecision(digits))).replace('-', '−');
}
