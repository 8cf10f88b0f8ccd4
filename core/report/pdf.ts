import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { RESEARCH_NOTICE } from '../about.ts';
import { counted, sum } from '../lists.ts';
import type { Report, ReportTable } from './report.ts';

/** A4, in points. */
const PAGE = { width: 595, height: 842, margin: 42 };
const WIDTH = PAGE.width - 2 * PAGE.margin;
const BOTTOM = PAGE.height - PAGE.margin - 14;
const [INK, MUTED, RULE, CAUTION] = ['#181c22', '#5a6472', '#d6dae0', '#8a4b00'];
const ROW = 12.5;
const MOST_PAGES = 2;

/** Sets things one below the other, on at most two pages. */
class Sheet {
  readonly #pdf: PDFKit.PDFDocument;
  #y = PAGE.margin;
  #page = 1;

  constructor(pdf: PDFKit.PDFDocument) {
    this.#pdf = pdf;
    this.#footer();
  }

  /** What is left, on this page and on any that may follow. */
  get room(): number {
    return BOTTOM - this.#y + (MOST_PAGES - this.#page) * (BOTTOM - PAGE.margin);
  }

  text(text: string, size: number, colour = INK, indent = 0): void {
    const height = this.#pdf.fontSize(size).heightOfString(text, { width: WIDTH - indent });
    if (this.#makeRoom(height))
      this.#pdf
        .fontSize(size)
        .fillColor(colour)
        .text(text, PAGE.margin + indent, this.#y, { width: WIDTH - indent });
    this.#y += height + 2;
  }

  heading(text: string): void {
    this.#y += 9;
    this.#makeRoom(4 * ROW);
    this.text(text, 10.5);
  }

  picture(png: Uint8Array, tallest: number): void {
    const file = Buffer.from(png);
    const height = Math.min(tallest, (WIDTH * file.readUInt32BE(20)) / file.readUInt32BE(16));
    this.#y += 6;
    if (this.#makeRoom(height))
      this.#pdf.image(file, PAGE.margin, this.#y, { fit: [WIDTH, height], align: 'center' });
    this.#y += height;
  }

  /** @param mostRows any beyond it are only counted */
  table({ title, rows }: ReportTable, mostRows = Infinity): void {
    this.heading(title);
    const widths = rows[0].map(
      (_, column) => 14 + Math.max(...rows.map((row) => this.#pdf.fontSize(8).widthOfString(row[column]))),
    );
    const stretch = Math.min(2, WIDTH / sum(widths));
    rows.slice(0, mostRows + 1).forEach((row, n) => {
      if (!this.#makeRoom(ROW)) return;
      this.#pdf.fontSize(8).fillColor(n === 0 ? MUTED : INK);
      row.forEach((cell, column) => {
        const left = PAGE.margin + stretch * sum(widths.slice(0, column));
        const x = column === 0 ? left : left + stretch * widths[column] - this.#pdf.widthOfString(cell);
        this.#pdf.text(cell, x, this.#y + 1, { lineBreak: false });
      });
      this.#y += ROW;
      this.#pdf
        .moveTo(PAGE.margin, this.#y)
        .lineTo(PAGE.margin + stretch * sum(widths), this.#y)
        .lineWidth(0.4)
        .stroke(RULE);
    });
    if (rows.length > mostRows + 1)
      this.text(`${counted(rows.length - mostRows - 1, 'more row')}: see summary.json.`, 8, MUTED);
  }

  #makeRoom(height: number): boolean {
    if (this.#y + height <= BOTTOM) return true;
    if (this.#page === MOST_PAGES) return false;
    this.#pdf.addPage();
    [this.#page, this.#y] = [this.#page + 1, PAGE.margin];
    this.#footer();
    return true;
  }

  #footer(): void {
    this.#pdf
      .fontSize(7)
      .fillColor(MUTED)
      .text(`${RESEARCH_NOTICE}   Page ${this.#page}`, PAGE.margin, BOTTOM + 14, { lineBreak: false });
  }
}

/** Warnings come before the values, so that they are read first and are never what does not fit. */
export async function reportPdf(
  { title, pictures, figures, values, warnings, provenance }: Report,
  font: Uint8Array,
): Promise<Uint8Array> {
  const pdf = new PDFDocument({
    size: [PAGE.width, PAGE.height],
    margin: 0,
    font: '',
    info: { Title: title, Creator: 'ShimDesk' },
  });
  const sheet = new Sheet(pdf.font(Buffer.from(font)));
  sheet.text(title, 18);
  for (const [name, value] of provenance) sheet.text(`${name}: ${value}`, 7.5, MUTED);
  sheet.picture(pictures[0], 290);
  sheet.table(figures);
  if (warnings.length > 0) sheet.heading('Warnings');
  for (const warning of warnings) sheet.text(warning, 8, CAUTION);
  values.forEach((table, n) =>
    sheet.table(table, Math.max(1, Math.floor(sheet.room / (values.length - n) / ROW) - 8)),
  );
  for (const picture of pictures.slice(1)) if (sheet.room > 260) sheet.picture(picture, 250);
  pdf.end();
  return buffer(pdf);
}
