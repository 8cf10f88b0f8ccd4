/** What one image holds: by its header, then by its voxels, and by a name last. */
import { type Described, marksOf, sequenceOf, textOf, vendorOf } from '../../formats/sidecar.ts';
import { asNumber, lookUp } from '../../formats/text.ts';
import type { Role } from '../settings/choices.ts';
import type { Look } from './voxel-evidence.ts';

/** Philips' releases and the converters spell it `B0 MAP`, `B0_MAP` or `B0`. */
const isMapMark = (mark: string): boolean => /^(B0([ _]?MAP)?|FIELD[ _]?MAP)$/.test(mark);

/** Undefined if `ImageType` names no part, as GE's does not. */
function markedRole(marks: readonly string[]): Role | undefined {
  const has = (...wanted: string[]): boolean => wanted.some((mark) => marks.includes(mark));
  if (has('FIELDMAPHZ')) return 'fieldMap';
  // Philips classic names the series' type first, and the image's own only in what dcm2niix appends.
  if (marks.at(-1) === 'MAGNITUDE') return 'magnitude';
  if (marks.some(isMapMark) && !has('M', 'P', 'PHASE')) return 'fieldMap';
  if (has('P', 'PHASE')) return 'phase';
  if (has('R', 'REAL')) return 'real';
  if (has('I', 'IMAGINARY')) return 'imaginary';
  return has('M', 'MAGNITUDE') ? 'magnitude' : undefined;
}

/** What an image holds, from the marks in `ImageType` alone. */
export function roleFromMarks(marks: readonly string[]): Role {
  return markedRole(marks) ?? 'magnitude';
}

/** Whether the header says that the scanner made this map, which is then in Hz. */
export function isScannersMap(image: Described, look?: Look): boolean {
  const marks = marksOf(image, 'ImageType');
  const role = markedRole(marks);
  const isSigned = look === 'signed' || look === 'phase';
  if (role === 'fieldMap' || (role === 'magnitude' && isSigned && marks.some(isMapMark))) return true;
  // GE's B0 sequences store their map as a "real" image, or under the type of its magnitude.
  if (vendorOf(image) === 'GE')
    return (
      /b0/i.test(sequenceOf(image) ?? '') && (role === 'real' || (role !== 'phase' && look === 'signed'))
    );
  // So do Philips' enhanced files. A true real part has an echo time, and their map has none.
  const hasTime = ['EchoTime', 'InversionTime'].some((key) => asNumber(lookUp(image.sidecar, key)));
  return vendorOf(image) === 'Philips' && role === 'real' && !hasTime;
}

const SCAN_KEYS = [
  'ImageType',
  'Manufacturer',
  'SeriesNumber',
  'AcquisitionTime',
  'EchoTime',
  'EchoTime1',
  'Units',
];

/** Whether a sidecar describes the image as a scan. That of a mask or of a derivative may say only where it came from. */
export function isDescribed({ sidecar }: Described): boolean {
  return SCAN_KEYS.some((key) => lookUp(sidecar, key) !== undefined);
}

export const isEchoPlanar = (image: Described): boolean => marksOf(image, 'ScanningSequence').includes('EP');

type Names = readonly (readonly [RegExp, Role])[];

const BIDS_NAMES: Names = [
  [/(^|_)fieldmap(hz)?$/i, 'fieldMap'],
  [/(^|_)phasediff$/i, 'phaseDifference'],
  [/(^|_)(phase\d*$|part-phase_)/i, 'phase'],
  [/(^|_)(magnitude\d*$|part-mag_)/i, 'magnitude'],
  [/(^|_)part-real_/i, 'real'],
  [/(^|_)part-imag_/i, 'imaginary'],
];

const LOOSE_NAMES: Names = [
  [/(^|[^a-z])(ph|pha|phs|phase)([^a-z]|$)/i, 'phase'],
  [/(^|[^a-z])real([^a-z]|$)/i, 'real'],
  [/(^|[^a-z])imag(inary)?([^a-z]|$)/i, 'imaginary'],
];

const roleNamed = (names: Names, name: string): Role | undefined =>
  names.find(([pattern]) => pattern.test(name))?.[1];

/** Whether a series' description suggests phase or a complex part. Only its voxels can confirm that. */
export const namesAPart = (description: string): boolean => roleNamed(LOOSE_NAMES, description) !== undefined;

/** Whether voxels bear a role out. */
function bearsOut(look: Look | undefined, role: Role): boolean {
  if (role === 'magnitude') return look === 'plain';
  return role === 'phase' || role === 'phaseDifference' ? look === 'phase' : look === 'signed';
}

function partOf(image: Described, fileStem: string, look?: Look): Role {
  const marks = marksOf(image, 'ImageType');
  const hasUnit = /^(hz|rad\/s|[muµ]?t)$/i.test(textOf(image, 'Units') ?? '');
  const stated = hasUnit || isScannersMap(image, look) ? 'fieldMap' : markedRole(marks);
  const named = roleNamed(BIDS_NAMES, fileStem);
  if (stated && named && named !== stated) {
    // Programs copy the sidecar of the phase, or of the map, to whatever they make of it.
    if (stated === 'phase' && (named === 'fieldMap' || named === 'phaseDifference')) return named;
    if (stated === 'fieldMap' && named !== 'magnitude') return look === 'phase' ? named : stated;
    return bearsOut(look, stated) || !bearsOut(look, named) ? stated : named;
  }
  if (stated && stated !== 'magnitude') return stated;
  if (look === 'phase') return named === 'fieldMap' || named === 'phaseDifference' ? named : 'phase';
  if (named) return named;
  if (look === 'signed') {
    const description = textOf(image, 'SeriesDescription') ?? '';
    return roleNamed(LOOSE_NAMES, fileStem) ?? roleNamed(LOOSE_NAMES, description) ?? stated ?? 'other';
  }
  if (look === 'mask' && !isDescribed(image)) return 'other';
  return (marks.length === 0 ? roleNamed(LOOSE_NAMES, fileStem) : undefined) ?? 'magnitude';
}

/**
 * Anatomy and a phase difference are told apart only once the series are paired.
 *
 * @param fileStem the name of a NIfTI file as the user has it, without its extension
 * @param look undefined if the voxels are not at hand
 */
export function roleOf(image: Described, fileStem = '', look?: Look): Role {
  const role = partOf(image, fileStem, look);
  return role === 'magnitude' && isEchoPlanar(image) ? 'epi' : role;
}
