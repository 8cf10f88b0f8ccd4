import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import { TURN } from '../fieldmap/phase.ts';
import { BUILT_IN_UNWRAPPERS, type Unwrapper, type WrappedPhase } from '../fieldmap/unwrappers.ts';
import { encodeNifti } from '../formats/nifti-write.ts';
import { type ConnectedRegions, connectedRegions, largestRegion } from '../image/regions.ts';
import { describeShape, indicesOf, mapVolume, maskWhere, type Volume, voxelsOf } from '../image/volume.ts';
import { writeFiles } from './files.ts';
import { type ProgramOptions, runProgram } from './program.ts';
import { readNifti } from './scans.ts';
import { withScratchFolder } from './scratch.ts';

const REMEDY = 'Use the built-in unwrapper instead (--unwrapper builtin).';
/** A part with fewer voxels is not worth starting a program for. */
const SMALLEST_PART = 10;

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

/** One call on temporary files. Only the largest connected part of the mask is unwrapped; the rest comes back as 0. */
function unwrapped(
  { phaseRad, magnitude, mask, bySlice }: WrappedPhase,
  options: PreludeOptions,
): Promise<Volume> {
  return withScratchFolder(async (folder) => {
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
    return result;
  });
}

/**
 * The call in which each part is unwrapped, or −1 for a speck. Slice by slice, one call takes a part of every slice.
 */
function callsOf({ labels, sizes }: ConnectedRegions, { mask, bySlice }: WrappedPhase): Int32Array {
  const least = Math.min(SMALLEST_PART, sizes[largestRegion({ labels, sizes })]);
  const calls = new Int32Array(sizes.length).fill(-1);
  const taken = new Int32Array(mask.shape[2]);
  labels.forEach((part, voxel) => {
    if (part > 0 && calls[part] < 0 && sizes[part] >= least)
      calls[part] = taken[bySlice ? indicesOf(mask, voxel)[2] : 0]++;
  });
  return calls;
}

/** FSL's PRELUDE, run for each connected part of the mask. Specks, of which noise makes hundreds, get the built-in unwrapper. */
export function preludeUnwrapper(options: PreludeOptions = {}): Unwrapper {
  return async (wrapped) => {
    const { phaseRad, mask } = wrapped;
    const parts = connectedRegions(mask, wrapped.bySlice);
    const calls = callsOf(parts, wrapped);
    const result = mapVolume(phaseRad, () => NaN);
    for (const call of new Set(calls.subarray(1))) {
      const own = maskWhere(mask, (inside, voxel) => inside > 0 && calls[parts.labels[voxel]] === call);
      const part = { ...wrapped, mask: own };
      const { data } = await (call < 0 ? BUILT_IN_UNWRAPPERS.builtin(part) : unwrapped(part, options));
      // Only the turns are taken from it, so that a file of lower precision costs nothing.
      for (const voxel of voxelsOf(own)) {
        const phase = phaseRad.data[voxel];
        result.data[voxel] = phase + TURN * Math.round((data[voxel] - phase) / TURN);
      }
    }
    return result;
  };
}
