import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import { TURN } from '../fieldmap/phase.ts';
import type { Unwrapper } from '../fieldmap/unwrappers.ts';
import { encodeNifti } from '../formats/nifti-write.ts';
import { describeShape, mapVolume } from '../image/volume.ts';
import { writeFiles } from './files.ts';
import { type ProgramOptions, runProgram } from './program.ts';
import { readNifti } from './scans.ts';
import { withScratchFolder } from './scratch.ts';

const REMEDY = 'Use the built-in unwrapper instead (--unwrapper builtin).';

export interface PreludeOptions extends ProgramOptions {
  readonly preludePath?: string;
}

/** The one that is named, or FSL's own copy, or else the one on PATH. */
export function preludeProgram(named?: string): string {
  const inFsl = process.env.FSLDIR && join(process.env.FSLDIR, 'bin', 'prelude');
  return named || (inFsl && existsSync(inFsl) ? inFsl : 'prelude');
}

async function run(args: readonly string[], options: PreludeOptions): Promise<void> {
  const call = { ...options, args, env: { FSLOUTPUTTYPE: 'NIFTI' }, title: "FSL's prelude", remedy: REMEDY };
  if (!(await runProgram(preludeProgram(options.preludePath), call)))
    throw new InputError(`FSL's prelude is not installed, or not on PATH. ${REMEDY}`);
}

/** FSL's PRELUDE, run once for each volume on temporary files. */
export function preludeUnwrapper(options: PreludeOptions = {}): Unwrapper {
  return ({ phaseRad, magnitude, mask, bySlice }) =>
    withScratchFolder(async (folder) => {
      const inputs = Object.entries({ p: phaseRad, a: magnitude, m: mask });
      writeFiles(folder, new Map(inputs.map(([flag, volume]) => [`${flag}.nii`, encodeNifti(volume)])));
      const output = join(folder, 'unwrapped');
      await run(
        [
          ...inputs.flatMap(([flag]) => [`-${flag}`, join(folder, `${flag}.nii`)]),
          '-o',
          `${output}.nii`,
          ...(bySlice ? ['-s'] : []),
        ],
        options,
      );

      const path = [`${output}.nii`, `${output}.nii.gz`].find(existsSync);
      const result = path === undefined ? undefined : readNifti(path).volumes[0];
      if (!result || describeShape(result) !== describeShape(phaseRad))
        throw new InputError(`FSL's prelude wrote no image of ${describeShape(phaseRad)} voxels. ${REMEDY}`);
      // Only the turns are taken from it, so that a file of lower precision costs nothing.
      return mapVolume(
        phaseRad,
        (phase, voxel) => phase + TURN * Math.round((result.data[voxel] - phase) / TURN),
      );
    });
}
