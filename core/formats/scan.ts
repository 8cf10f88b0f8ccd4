import type { NiftiImage } from './nifti-read.ts';
import type { Described } from './sidecar.ts';

/** An image with its sidecar. */
export interface Scan extends Described {
  readonly image: NiftiImage;
}
