/** Whether two files are of one person, one scanner and one frame of reference. */
import { InputError } from '../../errors.ts';
import type { Identity } from '../../formats/identity.ts';
import { sha256 } from '../../io/content-store.ts';

/** An identity that can be stored: it has check digits in place of the name and the ID. */
export interface Origin extends Omit<Identity, 'name' | 'id'> {
  readonly nameCheck?: string;
  readonly idCheck?: string;
  /** Whether the scanner corrected the gradients' distortion, as a sidecar spells it. */
  readonly correction?: string;
}

/** What an anonymiser leaves tells nothing of whose a file is. */
const PLACEHOLDER = /^(anon|anonym(ous|ized|ised)?|unknown|none|removed|x*)$/;
const DAY_MS = 86_400_000;

/** The words of a text in any order, case and accents, since a `.SPAR` spells a name otherwise than DICOM. */
const spellingOf = (text: string): string =>
  (
    text
      .split('=')[0]
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  )
    .sort()
    .join('');

/** Sixteen bits tell two people apart, and are far too few to find anyone by. */
function checkDigits(text = ''): string | undefined {
  const spelling = spellingOf(text);
  return PLACEHOLDER.test(spelling) ? undefined : sha256(spelling).slice(0, 4);
}

export function originOf({ name, id, ...facts }: Identity): Origin {
  const [nameCheck, idCheck] = [name, id].map(checkDigits);
  return { ...facts, ...(nameCheck && { nameCheck }), ...(idCheck && { idCheck }) };
}

export const scannerName = ({ model, serial }: Origin): string =>
  [model?.replaceAll('_', ' '), serial].filter(Boolean).join(' ');

export const studyStart = ({ studyDate, studyTime }: Origin): string =>
  [studyDate, studyTime].filter(Boolean).join(' ');

/** Undefined unless both state it. */
function differIn(fact: keyof Origin, a: Origin, b: Origin): boolean | undefined {
  return a[fact] && b[fact] ? a[fact] !== b[fact] : undefined;
}

function isOtherScanner(a: Origin, b: Origin): boolean {
  // One file may say "MAGNETOM Prisma Fit" where another says "Prisma_fit".
  const [first, second] = [a, b].map(({ model = '' }) => model.toLowerCase().replace(/[^a-z0-9]/g, ''));
  return differIn('serial', a, b) ?? !(first.includes(second) || second.includes(first));
}

function isOtherStudy(a: Origin, b: Origin): boolean {
  if (!a.studyDate || !b.studyDate) return false;
  if (a.studyTime && b.studyTime) return studyStart(a) !== studyStart(b);
  // A date alone may be that of the scan, in a study that began before midnight.
  return Math.abs(Date.parse(a.studyDate) - Date.parse(b.studyDate)) > DAY_MS;
}

/**
 * Siemens builds its UID from the scanner, whether distortion was corrected, the time of positioning, and the table
 * position. Its patient coordinates depend on neither the second nor the last.
 */
const SIEMENS_FRAME = /^(1\.3\.12\.2\.1107\.5\.2\.\d+\.\d+)\.[12](\.\d{17})(\.\d+){3}$/;

function isOtherFrame(a: Origin, b: Origin): boolean {
  const [first, second] = [a, b].map(({ frameUid = '' }) => frameUid.replace(SIEMENS_FRAME, '$1$2'));
  if (!first || !second || first === second) return false;
  // Once an anonymiser has replaced those UIDs, a corrected and an uncorrected image have two that seem unrelated.
  return SIEMENS_FRAME.test(a.frameUid ?? '') || !differIn('correction', a, b);
}

/** How a file differs from the field map, as the end of a sentence that starts with its name. Undefined if nothing says so. */
export function mismatchOf(file: Origin, map: Origin): string | undefined {
  if (differIn('idCheck', file, map) ?? differIn('nameCheck', file, map))
    return 'is of another patient than the field map';
  if (isOtherStudy(file, map))
    return `is of another patient or study (${studyStart(file)}) than the field map (${studyStart(map)})`;
  if (isOtherScanner(file, map))
    return `is from another scanner (${scannerName(file)}) than the field map (${scannerName(map)})`;
  if (isOtherFrame(file, map))
    return 'has another frame of reference than the field map: the table position or the landmark changed between them, so their coordinates do not match';
  return undefined;
}

export function checkSameOrigin(name: string, file: Origin, map: Origin, remedy: string): void {
  const mismatch = mismatchOf(file, map);
  if (mismatch) throw new InputError(`${name} ${mismatch}. ${remedy}`);
}
