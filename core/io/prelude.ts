import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import { TURN } from '../fieldmap/phase.ts';
import type { Unwrapper } from '../fieldmap/unwrappers.ts';
import { encodeNifti } from '../formats/nifti-write.ts';
import { describeShape, mapVolume } from '../image/volume.ts';
import { writeFiles } from './files.ts';
import { readNifti } from './scans.ts';
import { withScratchFolder } from './scratch.ts';

export interface PreludeOptions {
  /** For each volume. By default ten minutes. */
  readonly timeoutS?: number;
  readonly signal?: AbortSignal;
}

const REMEDY = 'Use the built-in unwrapper instead (--unwrapper builtin).';

/** FSL's own copy, or else the one on PATH. */
function program(): string {
  const inFsl = process.env.FSLDIR && join(process.env.FSLDIR, 'bin', 'prelude');
  return inFsl && existsSync(inFsl) ? inFsl : 'prelude';
}

function run(args: readonly string[], { timeoutS = 600, signal }: PreludeOptions): Promise<void> {
  const env = { ...process.env, FSLOUTPUTTYPE: 'NIFTI' };
  return new Promise((resolve, reject) => {
    execFile(
      program(),
      args,
      { env, signal, timeout: Math.ceil(1000 * timeoutS), killSignal: 'SIGKILL', windowsHide: true },
      (error, stdout, stderr) => {
        if (!error) return resolve();
        if (signal?.aborted) return reject(error);
        const lastWords = (stderr.trim() || stdout.trim()).split('\n').at(-1) || error.signal || error.code;
        const cause =
          error.code === 'ENOENT'
            ? 'is not installed, or not on PATH'
            : error.killed
              ? `did not finish within ${timeoutS} s`
              : `failed (${lastWords})`;
        reject(new InputError(`FSL's prelude ${cause}. ${REMEDY}`));
      },
    );
  });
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
