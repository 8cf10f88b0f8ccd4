/** Whole commands on real scans. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { voxelsOf, voxelVolumeMl } from '../../core/image/volume.ts';
import { readMask, readNifti } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import type { B1Shim } from '../../core/shim/b1/shim.ts';
import type { BeforeAndAfter } from '../../core/shim/prediction.ts';
import manifest from '../../package.json' with { type: 'json' };
import { emptyNode, pythonCommand } from './baseline.ts';
import { type Case, check, type Measurement, type Program, RUNS, SHARED, timeCommand } from './measure.ts';

/** A busy moment of the machine would otherwise decide the median of a short command. */
const SHORT_RUNS = 3 * RUNS;

/** A word that starts with @ is a path in the shared folder. */
const wordsOf = (line: string): string[] =>
  line.split(' ').map((word) => (word.startsWith('@') ? join(SHARED, word.slice(1)) : word));

function timeLine(line: string, out: string, describe: (out: string, stdout: string) => string): Measurement {
  const [program, ...args] = wordsOf(line);
  return timeCommand(program as Program, [...args, '-o', out], (stdout) => describe(out, stdout), SHORT_RUNS);
}

function command(
  name: string,
  line: string,
  describe: (out: string, stdout: string) => string,
  seconds?: number,
): Case {
  return {
    name,
    target: { seconds },
    needsSharedData: true,
    measure: (folder) => timeLine(line, join(folder, 'out', '/'), describe),
  };
}

const summaryIn = (out: string): unknown => JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));

function flattens(out: string): string {
  const { before, after } = summaryIn(out) as BeforeAndAfter;
  return check(
    after.rmseHz < before.rmseHz,
    `${before.rmseHz.toFixed(2)} → ${after.rmseHz.toFixed(2)} Hz RMS`,
  );
}

function evens(out: string): string {
  const { before, after } = summaryIn(out) as B1Shim;
  return check(after.cv < before.cv, `CV ${before.cv.toFixed(4)} → ${after.cv.toFixed(4)}`);
}

const masks =
  (leastMl: number, mostMl: number) =>
  (out: string): string => {
    const mask = readMask(join(out, 'mask.nii.gz'));
    const volumeMl = sum(mask.data) * voxelVolumeMl(mask);
    return check(volumeMl > leastMl && volumeMl < mostMl, `${volumeMl.toFixed(0)} mL`);
  };

const leavesUnder =
  (mostHz: number) =>
  (_: string, stdout: string): string => {
    const rmsHz = Number(/^after .* (\S+)$/m.exec(stdout)?.[1]);
    return check(rmsHz < mostHz, `${rmsHz} Hz RMS`);
  };

function equalsReference(path: string): string {
  const reference = join(SHARED, 'reference', 'fieldmap-2echo');
  const [ours, theirs] = [path, join(reference, 'fieldmap.nii.gz')].map(
    (one) => readNifti(one).volumes[0].data,
  );
  const differences = voxelsOf(readMask(join(reference, 'mask.nii.gz'))).filter(
    (voxel) => !(Math.abs(ours[voxel] - theirs[voxel]) < 0.01),
  );
  return check(differences.length === 0, `${differences.length} voxels differ from the reference`);
}

const [PHASE_1, PHASE_2, MAGNITUDE] = ['phase1', 'phase2', 'magnitude1'].map(
  (part) => `@data/ds_b0/sub-fieldmap/fmap/sub-fieldmap_${part}.nii.gz`,
);
const NECK =
  '--target @data/ds_b0/sub-realtime/anat/sub-realtime_unshimmed_e1.nii.gz --scanner-coil-order 0,1';
const BOX = '@reference/mask-box/mask.nii.gz';
const B1_FILES = '@data/ds_tb1/derivatives/shimming-toolbox/sub-tb1tfl/sub-tb1tfl';
const B1 = `st_b1shim --b1 @data/ds_tb1/sub-tb1tfl/rfmap/sub-tb1tfl_run-01_TB1map_uncombined.nii.gz --mask ${B1_FILES}_mask.nii.gz`;

export const CASES: readonly Case[] = [
  command(
    'small static shim',
    `st_b0shim dynamic --fmap @reference/input-static-fieldmap/input_fieldmap.nii.gz ${NECK} --mask ${BOX} ` +
      '--coil @data/ds_coil/NP15ch_coil_profiles.nii.gz @data/ds_coil/NP15ch_constraints.json',
    leavesUnder(23),
    0.5,
  ),
  command(
    'small real-time shim',
    `st_b0shim realtime-dynamic --fmap @data/ds_b0/sub-realtime/fmap/sub-realtime_fieldmap.nii.gz ${NECK} ` +
      `--mask-static ${BOX} --mask-riro ${BOX} --resp @data/ds_b0/derivatives/sub-realtime/sub-realtime_PMUresp_signal.resp`,
    leavesUnder(30),
    0.5,
  ),
  {
    name: 'field map, two echoes',
    target: { seconds: 0.25 },
    needsSharedData: true,
    measure(folder) {
      const [ours, theirs] = ['ours', 'theirs'].map((name) => join(folder, `${name}.nii.gz`));
      const inputs = wordsOf(`${PHASE_1} ${PHASE_2} ${MAGNITUDE}`);
      return {
        ...timeLine(`st_prepare_fieldmap ${PHASE_1} ${PHASE_2} --mag ${MAGNITUDE}`, ours, equalsReference),
        baseline: pythonCommand('scikit-image', 'field_map.py', [...inputs, theirs], () =>
          equalsReference(theirs),
        ),
      };
    },
  },
  {
    name: 'the slowest --help',
    target: { seconds: 0.12 },
    measure: () =>
      (Object.keys(manifest.bin) as Program[])
        .map((program) =>
          timeCommand(program, ['--help'], (stdout) => check(/usage/i.test(stdout), program), SHORT_RUNS),
        )
        .reduce((slowest, one) => (one.seconds > slowest.seconds ? one : slowest)),
  },
  {
    name: 'run, DICOM to report',
    target: { seconds: 2.5, ratio: 15 },
    needsSharedData: true,
    measure: (folder) => ({
      ...timeLine('shimdesk run @data/siemens_xa30_enhanced', join(folder, 'out'), flattens),
      baseline: emptyNode(),
    }),
  },
  command('brain mask, 1 mm', 'st_mask bet -i @data/head_t1/ch2.nii.gz', masks(1500, 2000)),
  command(
    'brain mask, field map',
    'st_mask bet -i @data/ds_b0/sub-fieldmap/fmap/sub-1_acq-gre_magnitude1.nii.gz',
    masks(500, 1900),
  ),
  command(
    'cord mask',
    'st_mask sct --centerline builtin -i @data/sct_cord/t2s_uncropped.nii.gz',
    masks(1, 20),
  ),
  command('B1+ shim', B1, evens),
  command('B1+ shim, SAR limit', `${B1} --vop ${B1_FILES}_SarDataUser.mat`, evens),
];
