/**
 * Nothing tells a person's name from any other word, and no header need state it. So a file's or folder's name is
 * stored only in those of its words that are known to describe scans.
 */

/** These may be run together, as in `fieldmap`. */
const TERMS = `
  mag magnitude pha phs phase diff real imag imaginary complex field map maps mapping fmap rfmap echo echoes dual multi
  gre epi bold func anat dwi dti fmri mprage flair tse tfl flash fse spgr ffe medic megre mrs svs press laser
  sub ses run acq task rest dir part rec desc space inv flip coil coils chan channel channels combined uncombined
  brain head neck spine spinal cord body tissue phantom mask masks roi seg centerline centreline label voxel region
  shim shims shimmed unshimmed calculated predicted measured target static dynamic realtime slice volume profile profiles
  scan scans scanner series study image images data source derivatives raw results output input export folder file files
  resp respiratory recording tsv puls ecg info pmu log physio sar constraints values calibration wrapped unwrapped smooth smoothed bet copy old new test demo
  simulated user box sphere cylinder fat water noise residual filtered gradient current currents mean
  axial sagittal coronal tra sag cor siemens philips dicom nifti bids anonymous
  nii json dcm ima zip tar tgz rar iso txt csv mat rda spar sdat par hdr img dat bval bvec mnc mgz nrrd tmp`;
const ABBREVIATIONS = 'gz bz xz ph hz mm ms te tr ap pa lr rl ch fm mr mri mt pd tb se ax';

const either = (list: string): string => list.trim().split(/\s+/).join('|');

/** A small number counts series, echoes or runs. A larger one may be an ID or a date of birth. */
const HARMLESS = new RegExp(
  `^((${either(TERMS)})+|${either(ABBREVIATIONS)}|[a-z]|0*\\d{1,3}|\\d\\d?-\\d)$`,
  'i',
);
const ALIAS = /^anon[A-Z]{1,4}$/;
/** A receive element, as in dcm2niix's `_cHE12`. */
const CHANNEL = /^(c|ch|chan|channel|coil)[A-Z]{1,4}$/;
const WORD = /[\p{L}\p{M}]+|\p{N}+(-\p{N}+)*/gu;

const isPrivate = (word: string): boolean =>
  word.length > 40 || ![HARMLESS, ALIAS, CHANNEL].some((known) => known.test(word));

export const aliasesIn = (text: string): string[] => text.match(/anon[A-Z]+/g) ?? [];

/** The words of a name that could tell of a person. */
export const privateWordsIn = (name: string): string[] => (name.match(WORD) ?? []).filter(isPrivate);

/** `Smith_brain_mask.nii` becomes `…_brain_mask.nii`. */
export const blanked = (name: string): string => name.replace(WORD, (word) => (isPrivate(word) ? '…' : word));

/**
 * The same for names that must go on pairing their files, with `anonA`, `anonB` and so on in place of the blanks. Equal
 * words stay equal and others differ, and a word that extends another, as SPM's `sgre` does `gre`, still does.
 */
export function aliasesOf(names: readonly string[]): Map<string, string> {
  const words = new Set(['mag', ...names.flatMap((name) => name.match(WORD) ?? [])]);
  // With one width, no alias is the start of another.
  const width = Math.max(1, Math.ceil(Math.log(2 * words.size) / Math.log(26)));
  const given = new Map<string, string>();
  let count = 0;

  function standIn(word: string): string {
    while (!given.has(word)) {
      const digits = [...(count++).toString(26).padStart(width, '0')];
      const alias = `anon${String.fromCharCode(...digits.map((digit) => 65 + parseInt(digit, 26)))}`;
      if (!words.has(alias)) given.set(word, alias);
    }
    return given.get(word) ?? '';
  }

  function aliasOf(word: string): string {
    if (!isPrivate(word)) return word;
    for (let length = /^\p{L}/u.test(word) ? word.length - 1 : 0; length >= 3; length--) {
      const [start, end] = [word.slice(0, length), word.slice(-length)];
      if (words.has(start)) return aliasOf(start) + standIn(word.slice(length));
      if (words.has(end)) return standIn(word.slice(0, -length)) + aliasOf(end);
    }
    return standIn(word);
  }

  return new Map(names.map((name) => [name, name.replace(WORD, aliasOf)]));
}
