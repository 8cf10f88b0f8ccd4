import { basename, join } from 'node:path';
import { InputError } from '../../errors.ts';
import { niftiStem } from '../../formats/file-names.ts';
import type { Scan } from '../../formats/scan.ts';
import { marksOf, textOf } from '../../formats/sidecar.ts';
import { lookUp, parseJsonObject } from '../../formats/text.ts';
import { meanVolume } from '../../image/statistics.ts';
import { sameGrid } from '../../image/volume.ts';
import { exists, readTextBytes, writeFiles } from '../../io/files.ts';
import { readMask, readNifti, readSidecar } from '../../io/scans.ts';
import { figureTypeface } from '../../io/typeface.ts';
import { withNotices } from '../../notice.ts';
import { readyMapHz } from '../../pipeline/field-map/ready-map.ts';
import { roleOf } from '../../pipeline/import/roles.ts';
import { checkSamePose } from '../../pipeline/shim/checks.ts';
import { checkIsVolumeShim } from '../../pipeline/verify/step.ts';
import { fixed } from '../../report/coefficient-files.ts';
import { verificationFiles } from '../../report/verification-files.ts';
import { verifyShim } from '../../shim/verify.ts';
import { deliverUnlessStopped, type StrictFlag } from '../notices.ts';
import { printWritten, table } from '../print.ts';

export interface VerifyFlags extends StrictFlag {
  readonly fmap: string;
  readonly output: string;
}

const NEEDED = ['fieldmap.nii.gz', 'fieldmap_calculated_shim.nii.gz', 'mask.nii.gz', 'summary.json'];

/** A phase or a magnitude would pass for hertz, and give a gain that means nothing. */
function checkIsFieldMap(scan: Scan): void {
  const role = roleOf(scan, niftiStem(basename(scan.name)));
  const isUnmarked = role === 'magnitude' && marksOf(scan, 'ImageType').length === 0;
  if (role === 'fieldMap' || isUnmarked || textOf(scan, 'Units')) return;
  throw new InputError(
    `${scan.name} is an image as the scanner made it, not a field map. Make one with st_prepare_fieldmap or, if it is one, put "Units": "Hz" in its sidecar.`,
  );
}

export function verify(folder: string, flags: VerifyFlags): void {
  const { fmap, output } = flags;
  const missing = NEEDED.find((name) => !exists(join(folder, name)));
  if (missing)
    throw new InputError(
      `${folder} has no ${missing}. Name the folder that shimdesk run, or the app's export, wrote.`,
    );
  const [before, predicted, mask, summary] = NEEDED.map((name) => join(folder, name));
  const rescan = { name: fmap, image: readNifti(fmap), sidecar: readSidecar(fmap) ?? {} };
  checkIsFieldMap(rescan);
  const groups = lookUp(parseJsonObject(readTextBytes(summary), summary), 'sliceGroups');
  const notices = [
    ...checkIsVolumeShim(Array.isArray(groups) ? groups.length : 1),
    ...checkSamePose({ name: before, sidecar: readSidecar(before) ?? {} }, rescan),
  ];

  const inputs = {
    beforeHz: meanVolume(readNifti(before).volumes),
    predictedHz: readNifti(predicted).volumes[0],
    mask: readMask(mask),
  };
  if (![inputs.predictedHz, inputs.mask].every((volume) => sameGrid(volume, inputs.beforeHz)))
    throw new InputError(
      `The maps and the mask in ${folder} are not on one grid, so they are not of one shim. Export the shim again, to an empty folder.`,
    );
  const found = verifyShim({ ...inputs, measuredHz: meanVolume(readyMapHz(rescan)) });
  const verification = { ...found, ...withNotices(notices, found.notices) };
  const files = verificationFiles(inputs, verification, figureTypeface());

  const rows = Object.entries(found.statistics).map(([name, { meanHz, stdHz }]) => [
    name,
    fixed(meanHz, 2),
    fixed(stdHz, 2),
  ]);
  deliverUnlessStopped(flags, verification.notices, () => {
    writeFiles(output, files);
    console.log(table([['Hz', 'mean', 'SD'], ...rows]));
    console.log(
      `\nGain ${fixed(found.gain, 3)}, R² ${fixed(found.r2, 3)}: ${found.verdict}. ${found.advice}`,
    );
    printWritten(files, output);
  });
}
