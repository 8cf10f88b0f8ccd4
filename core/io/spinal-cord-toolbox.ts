import { join } from 'node:path';
import { encodeNifti } from '../formats/nifti-write.ts';
import type { Volume } from '../image/volume.ts';
import { writeFile } from './files.ts';
import { type ProgramOptions, runProgram } from './program.ts';
import { readNifti } from './scans.ts';
import { withScratchFolder } from './scratch.ts';

export interface SegmentationOptions extends ProgramOptions {
  readonly contrast: string;
  readonly centreline: 'svm' | 'cnn';
  readonly kernel: string;
  /** For `cnn`: whether the image holds the brain. */
  readonly brain?: string;
  readonly removesTemporaryFiles: boolean;
  readonly verbosity: string;
}

/** The cord as Spinal Cord Toolbox segments it; undefined if that is not installed. It works in a folder of its own. */
export function segmentWithToolbox(image: Volume, options: SegmentationOptions): Promise<Volume | undefined> {
  const { contrast, centreline, kernel, brain, removesTemporaryFiles, verbosity } = options;
  return withScratchFolder(async (cwd) => {
    const [input, output] = [join(cwd, 'image.nii'), join(cwd, 'seg.nii.gz')];
    writeFile(input, encodeNifti(image));
    const args = [
      '-i',
      input,
      '-o',
      output,
      '-c',
      contrast,
      '-centerline',
      centreline,
      '-kernel',
      kernel,
      '-r',
      String(Number(removesTemporaryFiles)),
      '-v',
      verbosity,
    ];
    if (centreline === 'cnn' && brain !== undefined) args.push('-brain', brain);
    const call = {
      ...options,
      args,
      cwd,
      title: "Spinal Cord Toolbox's sct_deepseg_sc",
      remedy: 'Use our own detector instead (--centerline builtin).',
    };
    return (await runProgram('sct_deepseg_sc', call)) ? readNifti(output).volumes[0] : undefined;
  });
}
