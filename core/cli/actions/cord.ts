import { InputError } from '../../errors.ts';
import type { Vec3 } from '../../image/affine.ts';
import type { Volume } from '../../image/volume.ts';
import { readMask } from '../../io/scans.ts';
import { segmentWithToolbox } from '../../io/spinal-cord-toolbox.ts';
import { type Centreline, centrelineOf, type CordMaskOptions } from '../../mask/cord/centreline.ts';
import type { Contrast } from '../../mask/cord/detect.ts';
import { findCord } from '../../pipeline/mask/shapes.ts';
import { printNotices } from '../notices.ts';
import { withProgress, withStatus } from '../progress.ts';

export interface CordFlags {
  readonly input: string;
  readonly size: Pick<CordMaskOptions, 'diameter' | 'unit'>;
  readonly shape: CordMaskOptions['shape'];
  readonly contrast: Contrast;
  readonly centerline: 'svm' | 'cnn' | 'builtin' | 'viewer' | 'file';
  readonly fileCenterline?: string;
  readonly points?: readonly Vec3[];
  readonly brain?: string;
  readonly kernel: string;
  readonly removeTmp: boolean;
  readonly verbose: string;
}

export async function centrelineFor(image: Volume, flags: CordFlags): Promise<Centreline> {
  const { input, centerline: method, contrast } = flags;
  if (flags.points) return flags.points;
  if (flags.fileCenterline !== undefined) return centrelineOf(readMask(flags.fileCenterline));
  if (method === 'file')
    throw new InputError('--centerline file needs that file. Name it with --file-centerline.');
  if (method === 'viewer')
    throw new InputError(
      'This command has no viewer. Click the points in the app, or give them with --points.',
    );

  if (method !== 'builtin' && contrast !== 'auto') {
    const options = {
      ...flags,
      centreline: method,
      removesTemporaryFiles: flags.removeTmp,
      verbosity: flags.verbose,
    };
    const segmentation = await withProgress(
      ({ signal }) => segmentWithToolbox(image, { ...options, signal }),
      'Running Spinal Cord Toolbox',
    );
    if (segmentation?.data.some(Boolean)) return centrelineOf(segmentation);
    console.error(
      `Spinal Cord Toolbox ${segmentation ? 'found no cord' : 'is not installed'}, so ShimDesk's own detector is used.`,
    );
  }
  const { centreline, notices } = withStatus('Finding the cord', () => findCord(image, input));
  printNotices(notices);
  return centreline;
}
