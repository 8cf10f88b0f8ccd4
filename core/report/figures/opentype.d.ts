/** The part of opentype.js that is used here; the package has no types of its own. */
declare module 'opentype.js/dist/opentype.mjs' {
  export type PathCommand =
    | { type: 'M' | 'L'; x: number; y: number }
    | { type: 'Q'; x: number; y: number; x1: number; y1: number }
    | { type: 'Z' };

  export interface Font {
    unitsPerEm: number;
    charToGlyph(character: string): {
      index: number;
      advanceWidth: number;
      getPath(x: number, y: number, size: number): { commands: PathCommand[] };
    };
  }

  export function parse(file: ArrayBuffer, options?: { lowMemory?: boolean }): Font;
}
