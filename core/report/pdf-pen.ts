import { parse } from 'opentype.js/dist/opentype.mjs';
import { counted } from '../lists.ts';

/** Writes text in the first of some fonts that has each character. A run that none has, such as Chinese, is named as left out. */
export class Pen {
  readonly #pdf: PDFKit.PDFDocument;
  readonly #has: readonly ((character: string) => boolean)[];

  constructor(pdf: PDFKit.PDFDocument, fonts: readonly Uint8Array[]) {
    this.#pdf = pdf;
    this.#has = fonts.map((file, n) => {
      pdf.registerFont(`font${n}`, Buffer.from(file));
      let font: ReturnType<typeof parse> | undefined;
      return (character) =>
        (font ??= parse(new Uint8Array(file).buffer, { lowMemory: true })).charToGlyph(character).index > 0;
    });
  }

  width(text: string, size: number): number {
    return this.#runs(text).reduce(
      (total, run) => total + this.#pdf.font(run.font, size).widthOfString(run.text),
      0,
    );
  }

  /** One line, with its top left corner at `x`, `y`. */
  write(text: string, x: number, y: number, size: number, colour: string): void {
    let left = x;
    for (const run of this.#runs(text)) {
      this.#pdf.font(run.font, size).fillColor(colour).text(run.text, left, y, { lineBreak: false });
      left += this.#pdf.widthOfString(run.text);
    }
  }

  /** Broken at spaces, and within a word that is too long for a line. What `most` lines cannot hold ends in "…". */
  lines(text: string, size: number, width: number, most: number): string[] {
    const lines = [''];
    const words = this.#printable(text).trim().split(/\s+/);
    const pieces = words.flatMap((word) => (this.width(word, size) > width ? [' ', ...word] : [` ${word}`]));
    for (const piece of pieces) {
      const longer = (lines[lines.length - 1] + piece).trimStart();
      if (this.width(longer, size) <= width) lines[lines.length - 1] = longer;
      else if (lines.length < most) lines.push(piece.trimStart());
      else return lines.with(-1, `${lines[most - 1]}…`);
    }
    return lines;
  }

  #fontOf(character: string): number {
    return character <= '~' ? 0 : this.#has.findIndex((has) => has(character));
  }

  #printable(text: string): string {
    return [...text.normalize().replace(/\p{Cc}/gu, ' ')]
      .map((character) => (this.#fontOf(character) < 0 ? '\uE000' : character))
      .join('')
      .replace(
        /\uE000( *\uE000)*/g,
        (run) => `[${counted(run.replaceAll(' ', '').length, 'character')} that this font lacks]`,
      );
  }

  #runs(text: string): { font: string; text: string }[] {
    const runs: { font: string; text: string }[] = [];
    for (const character of this.#printable(text)) {
      const [font, last] = [`font${this.#fontOf(character)}`, runs.at(-1)];
      if (last?.font === font) last.text += character;
      else runs.push({ font, text: character });
    }
    return runs;
  }
}
