import { InputError } from '../../errors.ts';
import { niftiMrs, niftiMrsVoxel } from '../../formats/nifti-mrs.ts';
import { decodeNifti } from '../../formats/nifti-read.ts';
import type { OrientedBox } from '../../image/oriented-box.ts';
import { resampleMask } from '../../image/resample.ts';
import { isEmpty, type Volume, type VoxelData } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { extractBrain } from '../../mask/brain/extract.ts';
import { type Centreline, centrelineOf, cordMask } from '../../mask/cord/centreline.ts';
import { detectCord } from '../../mask/cord/detect.ts';
import { maskFromImage } from '../../mask/from-image.ts';
import { boxMask, emptyMask, sphereMask, strokeMask, tissueMask } from '../../mask/shapes.ts';
import { checkMrsVoxel } from '../../mask/spectroscopy.ts';
import { type Notice, notice, noticeIf } from '../../notice.ts';
import { Recent } from '../../recent.ts';
import { type Attachment, DEFAULT_TISSUE_FRACTION, type MaskShape } from '../settings/mask.ts';

/** The image that a mask is drawn on. */
export interface Canvas {
  readonly name: string;
  /** Equal for equal images. */
  readonly key: string;
  /** Its grid is the mask's. */
  readonly image: Volume;
  /** The same at full resolution, which may be finer. */
  readonly original: Volume;
  /** The object, where a plain threshold of the image would miss it. */
  readonly tissue?: Volume;
}

export interface Drawn {
  readonly weights: Volume<VoxelData>;
  readonly notices?: readonly Notice[];
  /** Of a brain that was sought: it was not found. */
  readonly isFallback?: boolean;
}

/** A track that stops further than this from an end of the image has ended early. */
const EARLY_MM = 20;

/** Our own detection of the cord, with a notice if it is unsure and a refusal if it finds none. */
export function findCord(image: Volume, name: string): { centreline: Centreline; notices: Notice[] } {
  const { centreline, isConfident, missedMm } = detectCord(image);
  if (centreline.length === 0)
    throw new InputError(
      `No spinal cord was found in ${name}. Choose an image that shows it, or click a few points along the cord in the app, or give them (--points).`,
    );
  const ends = missedMm.flatMap((mm, end) =>
    mm > EARLY_MM ? `${mm.toFixed(0)} mm before the ${end === 0 ? 'bottom' : 'top'}` : [],
  );
  return {
    centreline,
    notices: [
      ...noticeIf(
        !isConfident,
        'cord-doubtful',
        `What was found in ${name} may not be the cord. Look at the mask; if it is wrong, click a few points along the cord in the app, or give them.`,
      ),
      ...noticeIf(
        isConfident && ends.length > 0,
        'cord-ends-early',
        `The cord was followed until ${ends.join(' and ')} of ${name}. If it goes on there, click a few points along it in the app, or give them.`,
      ),
    ],
  };
}

/** Finding a brain or a cord takes up to a second, and must not be repeated for each stroke of the brush. */
const recent = new Recent<Drawn>(4);

export function drawShape(shape: MaskShape, canvas: Canvas, store: ContentStore): Drawn {
  if (shape.kind !== 'brain' && shape.kind !== 'cord') return draw(shape, canvas, store);
  return recent.get(canvas.key + JSON.stringify(shape), () => draw(shape, canvas, store));
}

function draw(shape: MaskShape, { name, image, original, tissue }: Canvas, store: ContentStore): Drawn {
  const maskIn = (file: Attachment): Volume =>
    maskFromImage(decodeNifti(store.get(file.hash), file.name), file.name);
  const overlapping = (weights: Volume<VoxelData>, what: string): Drawn => {
    if (!isEmpty(weights)) return { weights };
    throw new InputError(`${what} does not overlap ${name}. Choose one of this session.`);
  };
  const voxelAt = ({ centreMm, sizeMm, axes }: OrientedBox, what: string): Drawn =>
    overlapping(boxMask(image, centreMm, sizeMm, axes), what);
  switch (shape.kind) {
    case 'threshold':
      return { weights: tissueMask(image, shape.fraction) };
    case 'box':
      return { weights: boxMask(image, shape.centreMm, shape.sizeMm, shape.axes) };
    case 'voxel':
      return { ...voxelAt(shape, 'The spectroscopy voxel'), notices: checkMrsVoxel(shape) };
    case 'sphere':
      return { weights: sphereMask(image, shape.centreMm, shape.radiusMm) };
    case 'stroke':
      return { weights: strokeMask(image, shape) };
    case 'file': {
      const { file } = shape;
      const spectra = niftiMrs(store.get(file.hash));
      return spectra
        ? voxelAt(niftiMrsVoxel(spectra, file.name), `The voxel of ${file.name}`)
        : overlapping(resampleMask(maskIn(file), image), `The mask ${file.name}`);
    }
    case 'brain': {
      const { mask, isPlausible } = extractBrain(image, shape);
      if (isPlausible) return { weights: mask };
      return {
        weights: tissue ?? tissueMask(image, DEFAULT_TISSUE_FRACTION),
        isFallback: true,
        notices: [
          notice('no-brain-found', `No brain was found in ${name}, so the mask is a threshold of it.`),
        ],
      };
    }
    case 'cord': {
      const given = shape.file ? centrelineOf(maskIn(shape.file)) : shape.pointsMm;
      const { centreline, notices } = given ? { centreline: given, notices: [] } : findCord(original, name);
      if (centreline.length === 0) return { weights: emptyMask(image) };
      return {
        weights: cordMask(image, centreline, {
          shape: shape.profile,
          diameter: shape.diameterMm,
          unit: 'mm',
        }),
        notices,
      };
    }
  }
}
