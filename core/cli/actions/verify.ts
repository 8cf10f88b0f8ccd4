import { basename } from 'node:path';
import { hasGePhaseSign } from '../../coils/ge.ts';
import { InputError } from '../../errors.ts';
import { isNiftiName, niftiStem } from '../../formats/file-names.ts';
import { decodeNifti } from '../../formats/nifti-read.ts';
import type { Scan } from '../../formats/scan.ts';
import { marksOf, textOf } from '../../formats/sidecar.ts';
import { lookUp } from '../../formats/text.ts';
import { withoutNames } from '../../formats/without-names.ts';
import { meanVolume } from '../../image/statistics.ts';
import { mapVolume } from '../../image/volume.ts';
import { writeFiles } from '../../io/files.ts';
import { readNiftiBytes, readSidecar } from '../../io/scans.ts';
import { figureTypeface } from '../../io/typeface.ts';
import { withNotices, type WithNotices } from '../../notice.ts';
import { readyMapHz } from '../../pipeline/field-map/ready-map.ts';
import { formatScannerProfile } from '../../pipeline/hardware/profile-files.ts';
import { roleOf } from '../../pipeline/import/image-role.ts';
import { madeByOf } from '../../pipeline/import/own-results.ts';
import { checkApplied, type Rescanned } from '../../pipeline/verify/applied.ts';
import { readSavedShim, rescanFor, type SavedShim } from '../../pipeline/verify/saved-shim.ts';
import { fixed } from '../../report/coefficient-files.ts';
import { channelRows, verificationFiles } from '../../report/verification-files.ts';
import { deliverUnlessStopped, type StrictFlag } from '../notices.ts';
import { printWritten, table } from '../print.ts';
import { withProgress } from '../progress.ts';

export interface VerifyFlags extends StrictFlag {
  readonly fmap: string;
  readonly output: string;
}

/** A phase or a magnitude would pass for hertz, and give a gain that means nothing. */
function checkIsFieldMap(scan: Scan): void {
  const role = roleOf(scan, niftiStem(basename(scan.name)));
  const isUnmarked = role === 'magnitude' && marksOf(scan, 'ImageType').length === 0;
  if (role === 'fieldMap' || isUnmarked || textOf(scan, 'Units')) return;
  throw new InputError(
    `${scan.name} is an image as the scanner made it, not a field map. Make one with st_prepare_fieldmap or, if it is one, put "Units": "Hz" in its sidecar.`,
  );
}

function mapIn(path: string, { map }: SavedShim): Rescanned & WithNotices {
  const bytes = readNiftiBytes(path);
  const scan = { name: path, image: decodeNifti(bytes, path), sidecar: readSidecar(path) ?? {} };
  checkIsFieldMap(scan);
  // The two maps must have one sign, and st_prepare_fieldmap leaves GE's phase as it is.
  const sign = hasGePhaseSign(scan, true) && lookUp(map.sidecar, 'PhaseInverted') === true ? -1 : 1;
  return {
    ...scan,
    madeBy: madeByOf(bytes, scan, basename(path)),
    fieldHz: mapVolume(meanVolume(readyMapHz(scan)), (hz) => sign * hz),
    ...withNotices(),
  };
}

export async function verify(folder: string, flags: VerifyFlags): Promise<void> {
  const { fmap, output } = flags;
  const saved = readSavedShim(folder);
  const rescan = isNiftiName(fmap)
    ? mapIn(fmap, saved)
    : await withProgress((task) => rescanFor(saved, fmap, task));
  const found = checkApplied(saved, rescan);
  const verification = { ...found, ...withNotices(rescan.notices, found.notices) };
  const written = withoutNames(withNotices(verification.notices), [fmap, saved.map.name]);
  const files = new Map(
    verificationFiles(
      { ...saved, predictedHz: found.expectedHz },
      { ...verification, ...written },
      figureTypeface(),
    ),
  );
  if (found.learned && !saved.settings.fieldMap.invertSign)
    files.set('scanner_profile.json', formatScannerProfile(found.learned));

  const rows = Object.entries(found.statistics).map(([name, { meanHz, stdHz }]) => [
    name,
    fixed(meanHz, 2),
    fixed(stdHz, 2),
  ]);
  deliverUnlessStopped(flags, verification.notices, () => {
    writeFiles(output, files);
    console.log(`${table([['Hz', 'mean', 'SD'], ...rows])}\n\n${table(channelRows(found.channels))}`);
    console.log(
      `\nGain ${fixed(found.gain, 3)}, R² ${fixed(found.r2, 3)}: ${found.verdict}. ${found.advice}`,
    );
    printWritten(files, output);
  });
}
