/**
 * Where the elements of a DICOM data set lie (PS3.5 7). An import wants a few dozen of each file's hundreds, or of an
 * enhanced file's many thousands, so no value is read until it is asked for. Parsing them all takes ten times as long.
 */

export interface Syntax {
  readonly isExplicit: boolean;
  readonly isBigEndian?: boolean;
}

export interface Element {
  /** UN where the file does not say. */
  readonly vr: string;
  readonly start: number;
  readonly end: number;
}

export interface Dataset extends Syntax {
  readonly file: Buffer;
  readonly elements: ReadonlyMap<number, Element>;
  /** Where it ends in the file. */
  readonly end: number;
  readonly parent?: Dataset;
}

const [ITEM, ITEM_END, SEQUENCE_END] = [0xfffee000, 0xfffee00d, 0xfffee0dd];
const PIXEL_DATA = 0x7fe00010;
const UNDEFINED_LENGTH = 0xffffffff;
const LONG_VRS = new Set('OB OD OF OL OV OW SQ SV UC UN UR UT UV'.split(' '));
const MOST_DEPTH = 32;
const LETTERS = Array.from({ length: 26 }, (_, n) => String.fromCharCode(65 + n));
const VRS = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));

const wordAt = (file: Buffer, at: number, { isBigEndian }: Syntax): number =>
  isBigEndian ? file[at] * 256 + file[at + 1] : file[at] + file[at + 1] * 256;
const tagAt = (file: Buffer, at: number, syntax: Syntax): number =>
  wordAt(file, at, syntax) * 65_536 + wordAt(file, at + 2, syntax);
const lengthAt = (file: Buffer, at: number, { isBigEndian }: Syntax): number =>
  isBigEndian ? file.readUInt32BE(at) : file.readUInt32LE(at);

function vrAt(file: Buffer, at: number): string | undefined {
  const first = file[at] - 65;
  const second = file[at + 1] - 65;
  return first >= 0 && first < 26 && second >= 0 && second < 26 ? VRS[26 * first + second] : undefined;
}

/** What lies within an element of unknown VR is implicit and little-endian. */
const syntaxWithin = (vr: string, outer: Syntax): Syntax => (vr === 'UN' ? { isExplicit: false } : outer);

/**
 * Calls `found` with each whole element up to an item's end or the pixels, and gives where it stopped.
 *
 * @param found returns false to stop before that element
 */
function walk(
  file: Buffer,
  from: number,
  to: number,
  syntax: Syntax,
  depth: number,
  found?: (tag: number, element: Element) => boolean,
): number {
  for (let at = from; at + 8 <= to;) {
    const tag = tagAt(file, at, syntax);
    if (tag === ITEM_END) return at + 8;
    const stated = syntax.isExplicit ? vrAt(file, at + 4) : undefined;
    const isLong = stated !== undefined && LONG_VRS.has(stated);
    const [vr, start] = [stated ?? 'UN', at + (isLong ? 12 : 8)];
    if (start > to) break;
    if (tag === PIXEL_DATA && depth === 0) {
      found?.(tag, { vr, start, end: start });
      return at;
    }
    const length = stated && !isLong ? wordAt(file, at + 6, syntax) : lengthAt(file, start - 4, syntax);
    const end =
      length === UNDEFINED_LENGTH
        ? walkItems(file, start, to, syntaxWithin(vr, syntax), depth + 1)
        : start + length;
    if (end > to) break;
    if (found?.(tag, { vr, start, end }) === false) return at;
    at = end;
  }
  return to;
}

/** Gives where a sequence ends, which is beyond `to` if it is cut off. */
function walkItems(
  file: Buffer,
  from: number,
  to: number,
  syntax: Syntax,
  depth: number,
  found?: (start: number, end: number) => void,
): number {
  for (let at = from; at + 8 <= to && depth < MOST_DEPTH;) {
    const tag = tagAt(file, at, syntax);
    if (tag === SEQUENCE_END) return at + 8;
    if (tag !== ITEM) break;
    const length = lengthAt(file, at + 4, syntax);
    const end = length === UNDEFINED_LENGTH ? walk(file, at + 8, to, syntax, depth) : at + 8 + length;
    found?.(at + 8, Math.min(to, end));
    at = end;
  }
  return Infinity;
}

/** As much as the file holds. @param isWanted ends the set at the first tag that it refuses */
export function datasetAt(
  file: Buffer,
  [from, to]: readonly [number, number],
  { isExplicit, isBigEndian }: Syntax,
  { parent, isWanted }: { readonly parent?: Dataset; readonly isWanted?: (tag: number) => boolean } = {},
): Dataset {
  const elements = new Map<number, Element>();
  const end = walk(file, from, to, { isExplicit, isBigEndian }, parent ? 1 : 0, (tag, element) => {
    if (isWanted?.(tag) === false) return false;
    elements.set(tag, element);
    return true;
  });
  return { isExplicit, isBigEndian, file, elements, end, parent };
}

export function itemsOf(parent: Dataset, { vr, start, end }: Element): Dataset[] {
  const [syntax, items] = [syntaxWithin(vr, parent), [] as Dataset[]];
  walkItems(
    parent.file,
    start,
    end,
    syntax,
    1,
    (...span) => void items.push(datasetAt(parent.file, span, syntax, { parent })),
  );
  return items;
}
