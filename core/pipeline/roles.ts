import { type Described, marksOf, numberOf, textOf } from '../formats/sidecar.ts';
import type { Role } from './study.ts';

/** What an image holds, from the marks in `ImageType`. */
export function roleFromMarks(marks: readonly string[]): Role {
  const has = (...wanted: string[]): boolean => wanted.some((mark) => marks.includes(mark));
  if (has('FIELDMAPHZ')) return 'fieldMap';
  if (has('P', 'PHASE')) return 'phase';
  if (has('R', 'REAL')) return 'real';
  return has('I', 'IMAGINARY') ? 'imaginary' : 'magnitude';
}

/** BIDS names say what a file is, even where its sidecar was copied from the phase that it was made of. */
const BIDS_SUFFIXES: readonly (readonly [RegExp, Role])[] = [
  [/(^|_)fieldmap(hz)?$/i, 'fieldMap'],
  [/(^|_)phasediff$/i, 'phaseDifference'],
  [/(^|_)(phase\d*$|part-phase_)/i, 'phase'],
  [/(^|_)(magnitude\d*$|part-mag_)/i, 'magnitude'],
];

/**
 * What an image is, by its type, echoes and sequence; never by its protocol's name.
 * A magnitude that belongs to no field map is told apart as anatomy only once the series are paired.
 *
 * @param fileStem the name of a NIfTI file as the user has it, without its extension
 */
export function roleOf(image: Described, fileStem = ''): Role {
  const named = BIDS_SUFFIXES.find(([suffix]) => suffix.test(fileStem))?.[1];
  const role = named ?? roleFromMarks(marksOf(image, 'ImageType'));
  return role === 'magnitude' && marksOf(image, 'ScanningSequence').includes('EP') ? 'epi' : role;
}

/**
 * Whether the only phase image of a series is the difference of two echoes. dcm2niix gives `EchoTime1` and
 * `EchoTime2` to every echo of a multi-echo scan too, so it takes the field-mapping sequence to be sure.
 */
export function isPhaseDifference(phase: Described): boolean {
  const sequence = textOf(phase, 'SequenceName') ?? textOf(phase, 'PulseSequenceName');
  const hasBothTimes =
    numberOf(phase, 'EchoTime1') !== undefined && numberOf(phase, 'EchoTime2') !== undefined;
  return (
    hasBothTimes &&
    numberOf(phase, 'EchoNumber') !== 1 &&
    (sequence === undefined || /fm[23]d/i.test(sequence))
  );
}
