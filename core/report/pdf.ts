import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { RESEARCH_NOTICE } from '../about.ts';
import { counted, sum } from '../lists.ts';
import { byHarm } from '../notice.ts';
import { Pen } from './pdf-pen.ts';
import { noticeLine, type Report, type ReportTable } from './report.ts';

/** A4, in points. */
const PAGE = { width: 595, height: 842, margin: 42 };
const WIDTH = PAGE.width - 2 * PAGE.margin;
const BOTTOM = PAGE.height - PAGE.margin - 14;
const [INK, MUTED, RULE, CAUTION] = ['#181c22', '#5a6472', '#d6dae0', '#8a4b00'];
const NOTICE_COLOURS = { stop: '#b3261e', check: CAUTION, note: MUTED };
const ROW = 12.5;
/** The closest that rows of values are set, in type of 5 points, before any is left out. */
const TIGHT_ROW = 6.5;
const RUNNING_HEAD = 16;
const HEADING = 24;
const MOST_PAGES = 2;
const HASH_LINE = 9.5;
/** A page break can waste a heading and three rows, or cost a second heading and row of titles. */
const BREAK = RUNNING_HEAD + HEADING + 3 * ROW;

interface RowLayout {
  readonly widths: readonly number[];
  readonly size: number;
  readonly rowHeight: number;
}

/** Sets things one below the other, on at most two pages. */
class Sheet {
  readonly #pdf: PDFKit.PDFDocument;
  readonly #pen: Pen;
  readonly #runningHead: string;
  #y = PAGE.margin;
  #page = 1;
  #keptFree = 0;

  constructor(pdf: PDFKit.PDFDocument, fonts: readonly Uint8Array[], runningHead: string) {
    this.#pdf = pdf;
    this.#runningHead = runningHead;
    this.#pen = new Pen(pdf, fonts);
    this.#footer();
  }

  /** What is sure to be left, on this page and on any that may follow. */
  get room(): number {
    return BOTTOM - this.#y + (MOST_PAGES - this.#page) * (BOTTOM - PAGE.margin - BREAK) - this.#keptFree;
  }

  /** Keeps the foot of the last page for what comes last. */
  keepFree(height: number): void {
    this.#keptFree = height;
  }

  get #bottom(): number {
    return BOTTOM - (this.#page === MOST_PAGES ? this.#keptFree : 0);
  }

  text(text: string, size: number, colour = INK, mostLines = 1): void {
    for (const line of this.#pen.lines(text, size, WIDTH, mostLines)) {
      if (this.#makeRoom(1.2 * size)) this.#pen.write(line, PAGE.margin, this.#y, size, colour);
      this.#y += 1.2 * size;
    }
    this.#y += 2;
  }

  heading(text: string): void {
    if (!this.#makeRoom(HEADING + 3 * ROW)) return;
    // Smaller rather than cut, since a coil's heading ends in its total current.
    const size = Math.max(6, Math.min(10.5, (10.5 * WIDTH) / this.#pen.width(text, 10.5) - 0.1));
    this.#pen.write(this.#pen.lines(text, size, WIDTH, 1)[0], PAGE.margin, this.#y + 9, size, INK);
    this.#y += HEADING;
  }

  /** As wide as the text, or smaller to fit. One that would be too small to read is left out. */
  picture(png: Uint8Array, tallest = BOTTOM - PAGE.margin - RUNNING_HEAD): void {
    const file = Buffer.from(png);
    const full = Math.min(tallest, (WIDTH * file.readUInt32BE(20)) / file.readUInt32BE(16));
    this.#y += 8;
    if (!this.#makeRoom(0.7 * full)) return;
    const height = Math.min(full, this.#bottom - this.#y);
    this.#pdf.image(file, PAGE.margin, this.#y, { fit: [WIDTH, height], align: 'center' });
    this.#y += height;
  }

  /** @param mostRows any beyond it are only counted */
  table({ title, remark, rows: [titles, ...all] }: ReportTable, rowHeight = ROW, mostRows = Infinity): void {
    const body = all.slice(0, mostRows);
    const natural = titles.map(
      (_, column) => 14 + Math.max(...[titles, ...body].map((row) => this.#pen.width(row[column], 8))),
    );
    const stretch = Math.min(2, WIDTH / sum(natural));
    const layout = {
      widths: natural.map((width) => stretch * width),
      size: Math.min(8, 8 * stretch, rowHeight - 1.5),
      rowHeight,
    };
    const start = (heading: string): void => {
      this.heading(heading);
      if (remark && heading === title) this.text(remark, 8, INK, 2);
      this.#row(titles, layout, MUTED);
    };
    start(title);
    for (const row of body) {
      if (this.#y + rowHeight > BOTTOM) start(`${title} (continued)`);
      this.#row(row, layout, INK);
    }
    if (all.length > body.length)
      this.text(`${counted(all.length - body.length, 'more row')}: see summary.json.`, 8, CAUTION);
  }

  #row(cells: readonly string[], { widths, size, rowHeight }: RowLayout, colour: string): void {
    if (!this.#makeRoom(rowHeight)) return;
    cells.forEach((cell, column) => {
      const x = column === 0 ? 0 : sum(widths.slice(0, column + 1)) - this.#pen.width(cell, size);
      this.#pen.write(cell, PAGE.margin + x, this.#y + (rowHeight - 1.25 * size) / 2, size, colour);
    });
    this.#y += rowHeight;
    this.#pdf
      .moveTo(PAGE.margin, this.#y)
      .lineTo(PAGE.margin + sum(widths), this.#y)
      .lineWidth(0.4)
      .stroke(RULE);
  }

  #makeRoom(height: number): boolean {
    if (this.#y + height <= this.#bottom) return true;
    if (this.#page === MOST_PAGES) return false;
    this.#pdf.addPage();
    this.#pen.write(this.#runningHead, PAGE.margin, PAGE.margin, 7.5, MUTED);
    [this.#page, this.#y] = [this.#page + 1, PAGE.margin + RUNNING_HEAD];
    this.#footer();
    return true;
  }

  #footer(): void {
    this.#pen.write(`${RESEARCH_NOTICE}   Page ${this.#page}`, PAGE.margin, BOTTOM + 14, 7, MUTED);
  }
}

/** With at most so many rows each, and a line that counts the rest. */
const heightOf = (tables: readonly ReportTable[], rowHeight: number, mostRows: number): number =>
  sum(
    tables.map(
      ({ rows, remark }) =>
        HEADING +
        (remark ? 2 * ROW : 0) +
        Math.max(
          3 * ROW,
          rowHeight * Math.min(rows.length, mostRows + 1) + (rows.length > mostRows + 1 ? ROW : 0),
        ),
    ),
  );

/** Enough for all of a scanner's own channels. */
const LEAST_ROWS = 16;

/**
 * Notices come before the values, so that they are read first. Where two pages are too few, the further pictures go
 * first, then the space between rows, then the ends of the longest tables, then the least harmful notices.
 *
 * @param fonts the first is the main one; the others hold further alphabets
 */
export async function reportPdf(
  { title, pictures, figures, values, notices, accepted, provenance, inputs = [] }: Report,
  fonts: readonly Uint8Array[],
): Promise<Uint8Array> {
  const pdf = new PDFDocument({
    size: [PAGE.width, PAGE.height],
    margin: 0,
    font: '',
    info: { Title: title, Creator: 'ShimDesk' },
  });
  const sheet = new Sheet(pdf, fonts, `${title}. ${provenance[0].join(' ')}`);
  sheet.text(title, 18);
  for (const [name, value] of provenance) sheet.text(`${name}: ${value}`, 8.5, INK, name === 'Notes' ? 6 : 2);
  sheet.keepFree(inputs.length * 2 * HASH_LINE + 8);
  const isCrowded = sum(values.map(({ rows }) => rows.length)) > 100;
  sheet.picture(pictures[0], isCrowded ? 170 : 290);
  sheet.table(figures);

  if (notices.length > 0) sheet.heading('Notices');
  const reserved = Math.min(sheet.room / 2, heightOf(values, ROW, LEAST_ROWS)) + 6 * ROW;
  let shown = 0;
  for (const told of byHarm(notices)) {
    if (sheet.room <= reserved) break;
    sheet.text(noticeLine(told, accepted), 8, NOTICE_COLOURS[told.level], 6);
    shown++;
  }
  if (shown < notices.length)
    sheet.text(`${counted(notices.length - shown, 'more notice')}: see summary.json.`, 8, CAUTION);

  let mostRows = Math.max(1, ...values.map(({ rows }) => rows.length));
  let rowHeight = ROW;
  while (rowHeight > TIGHT_ROW && heightOf(values, rowHeight, mostRows) > sheet.room) rowHeight -= 0.5;
  while (mostRows > 1 && heightOf(values, rowHeight, mostRows) > sheet.room) mostRows--;
  for (const table of values) sheet.table(table, rowHeight, mostRows);
  for (const picture of pictures.slice(1)) sheet.picture(picture);
  sheet.keepFree(0);
  sheet.text('', 5);
  for (const [name, value] of inputs) sheet.text(`${name}: ${value}`, 7, MUTED, 2);
  pdf.end();
  return buffer(pdf);
}
