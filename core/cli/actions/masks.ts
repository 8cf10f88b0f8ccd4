import { InputError } from '../../errors.ts';
import { imageFiles } from '../../formats/image-files.ts';
import type { MrsVoxel } from '../../formats/mrs-voxel.ts';
import type { NiftiImage } from '../../formats/nifti-read.ts';
import { encodeNiftiAs } from '../../formats/nifti-write.ts';
import { transform, type Vec3, vec3, voxelSizeMm } from '../../image/affine.ts';
import { isBinary, resampleMask } from '../../image/resample.ts';
import { meanVolume, seriesExtent } from '../../image/statistics.ts';
import {
  describeShape,
  mapVolume,
  maskWhere,
  sameGrid,
  type Volume,
  type VoxelData,
  voxelVolumeMl,
} from '../../image/volume.ts';
import { exists, writeFiles } from '../../io/files.ts';
import { readMask, readMaskImage, readNifti, readSidecar } from '../../io/scans.ts';
import { sum } from '../../lists.ts';
import { extractBrain } from '../../mask/brain/extract.ts';
import { addMasks } from '../../mask/combine.ts';
import { cordMask } from '../../mask/cord/centreline.ts';
import { maskFromImage } from '../../mask/from-image.ts';
import { type Kernel, modifyMask, type Softening, softenMask } from '../../mask/modify.ts';
import { boxMask, sphereMask } from '../../mask/shapes.ts';
import { checkMrsVoxel } from '../../mask/spectroscopy.ts';
import { middleVoxel, roundedBoxMask, voxelBoxMask, voxelSphereMask } from '../../mask/voxel-shapes.ts';
import { notice } from '../../notice.ts';
import { printNotices } from '../notices.ts';
import { niftiPath } from '../output.ts';
import { withStatus } from '../progress.ts';
import { centrelineFor, type CordFlags } from './cord.ts';

interface Input {
  readonly input: string;
}

interface Placed extends Input {
  readonly center?: readonly number[];
  readonly unit: 'voxels' | 'mm';
}

type Masks = Volume<VoxelData> | Volume<VoxelData>[];

/** In the flags' unit. A rectangle has no third coordinate, and takes the middle's. */
function centreOf(image: NiftiImage, { center, unit }: Placed): Vec3 {
  const middle = unit === 'mm' ? transform(image.affine, middleVoxel(image)) : middleVoxel(image);
  if (unit === 'voxels' && center && !center.every(Number.isInteger))
    throw new InputError(`The centre ${center.join(' ')} is not a voxel. Give whole numbers, or --unit mm.`);
  return vec3((axis) => center?.[axis] ?? middle[axis]);
}

function box(image: NiftiImage, flags: Placed & { readonly size: readonly number[] }): Masks {
  if (!flags.size.every((length) => length > 0 && (flags.unit === 'mm' || Number.isInteger(length))))
    throw new InputError(
      `${flags.size.join(' ')} is no size. Give lengths above 0, in whole voxels or with --unit mm.`,
    );
  const everySlice = 2 * Math.hypot(...image.shape) * Math.max(1, ...voxelSizeMm(image.affine));
  const size = vec3((axis) => flags.size[axis] ?? everySlice);
  return flags.unit === 'mm'
    ? boxMask(image, centreOf(image, flags), size)
    : voxelBoxMask(image, size, centreOf(image, flags));
}

function moduli({ volumes, imaginary }: NiftiImage): readonly Volume[] {
  return imaginary
    ? volumes.map((volume, n) =>
        mapVolume(volume, (real, voxel) => Math.hypot(real, imaginary[n].data[voxel])),
      )
    : volumes;
}

/** Each volume of a mask file, as weights. */
const weightsIn = (image: NiftiImage, name: string): Volume[] =>
  image.volumes.map((volume) => maskFromImage({ ...image, volumes: [volume] }, name));

/** Loaded late, since it brings the DICOM parser. */
async function voxelIn(path: string, imagePath: string): Promise<MrsVoxel> {
  const { checkVoxelIsOf, readPlacedVoxel } = await import('../../pipeline/import/spectroscopy.ts');
  const voxel = readPlacedVoxel(path);
  printNotices(checkVoxelIsOf({ name: imagePath, sidecar: readSidecar(imagePath) ?? {} }, voxel));
  return voxel;
}

export const MASKS = {
  box,
  rect: box,
  sphere: (image: NiftiImage, flags: Placed & { radius: number }): Masks =>
    flags.unit === 'mm'
      ? sphereMask(image, centreOf(image, flags), flags.radius)
      : voxelSphereMask(image, flags.radius, centreOf(image, flags)),

  threshold(image: NiftiImage, { thr, scaledThr }: { thr: number; scaledThr?: boolean }): Masks {
    if (scaledThr && (thr < 0 || thr > 1))
      throw new InputError(
        `${thr} is no fraction of the image's range. With --scaled-thr, give --thr from 0 to 1.`,
      );
    const volumes = moduli(image);
    const { min, max } = seriesExtent(volumes);
    const floor = Math.fround(scaledThr ? min + thr * (max - min) : thr);
    return volumes.map((volume) => maskWhere(volume, (value) => value > floor));
  },

  bet(image: NiftiImage, flags: Input & { f_param: number; g_param: number }): Masks {
    const { mask, isPlausible } = withStatus('Finding the brain', () =>
      extractBrain(meanVolume(moduli(image)), {
        fraction: flags.f_param,
        gradient: flags.g_param,
      }),
    );
    if (!isPlausible)
      printNotices([
        notice(
          'brain-doubtful',
          `No skull and scalp show around what was found in ${flags.input}, so it may not be a brain. Look at the mask.`,
        ),
      ]);
    return mask;
  },

  async sct(image: NiftiImage, flags: CordFlags): Promise<Masks> {
    return cordMask(image, await centrelineFor(meanVolume(moduli(image)), flags), {
      ...flags.size,
      shape: flags.shape,
    });
  },

  async mrs(
    image: NiftiImage,
    flags: Input & { files: string[]; raw?: string; center?: Vec3; size?: Vec3; wholeVoxels?: boolean },
  ): Promise<Masks> {
    // Philips' samples are in the .SDAT, and all that matters here is in the .SPAR beside it.
    const headerOf = (path: string): string =>
      ['SPAR', 'spar'].map((extension) => path.replace(/(?<=\.)sdat$/i, extension)).find(exists) ?? path;
    const given = [...flags.files, ...(flags.raw === undefined ? [] : [flags.raw])].map(headerOf);
    const raw = given.find((path) => !/\.sdat$/i.test(path)) ?? given.at(0);
    const voxel: MrsVoxel | undefined =
      raw === undefined
        ? flags.center && flags.size && { centreMm: flags.center, sizeMm: flags.size }
        : await voxelIn(raw, flags.input);
    if (!voxel)
      throw new InputError('The voxel is not given. Name a raw file, or give both --center and --size.');
    printNotices(checkMrsVoxel(voxel));
    return flags.wholeVoxels
      ? roundedBoxMask(image, voxel)
      : boxMask(image, voxel.centreMm, voxel.sizeMm, voxel.axes);
  },

  'modify-binary-mask': (
    image: NiftiImage,
    flags: Input & Kernel & { operation: 'dilate' | 'erode' },
  ): Masks => weightsIn(image, flags.input).map((mask) => modifyMask(mask, flags.operation, flags)),

  softmask(
    image: NiftiImage,
    flags: Input & {
      type: Softening['profile'] | 'sum';
      blurWidth: number;
      widthUnit: string;
      blurValue: number;
      inputSoftmask?: string;
    },
  ): Masks {
    const { type: profile, inputSoftmask } = flags;
    const masks = weightsIn(image, flags.input);
    if (profile !== 'sum')
      return masks.map((mask) =>
        softenMask(mask, {
          profile,
          width: flags.blurWidth,
          unit: flags.widthUnit === 'mm' ? 'mm' : 'voxels',
          level: flags.blurValue,
        }),
      );
    if (inputSoftmask === undefined)
      throw new InputError('The type sum needs a soft mask to add. Name it with --input-softmask.');
    const soft = readMask(inputSoftmask);
    if (!sameGrid(soft, image))
      throw new InputError(
        `${inputSoftmask} (${describeShape(soft)}) is not on the grid of ${flags.input} (${describeShape(image)}). Move it there with st_mask resample.`,
      );
    return masks.map((mask) => addMasks(mask, soft));
  },

  resample: (image: NiftiImage, flags: Input & { target: string }): Masks =>
    weightsIn(image, flags.input).map((mask) => resampleMask(mask, readNifti(flags.target))),
};

export async function makeMaskFile(
  name: keyof typeof MASKS,
  flags: Input & { readonly output: string },
  defaultName: string,
): Promise<void> {
  const path = niftiPath(flags.output, defaultName);
  const image = (name === 'resample' ? readMaskImage : readNifti)(flags.input);
  // The parser has given each subcommand its own flags.
  const masks = [await MASKS[name](image, flags as never)].flat();
  const volumeMl = sum(masks.map((mask) => sum(mask.data) * voxelVolumeMl(mask))) / masks.length;
  if (volumeMl === 0)
    throw new InputError(
      `The ${name} mask of ${flags.input} is empty, so nothing is written. Check its position, size or threshold.`,
    );
  const stored = masks.every(isBinary) ? masks.map((mask) => maskWhere(mask, Boolean)) : masks;
  const sidecar = name === 'modify-binary-mask' ? readSidecar(flags.input) : undefined;
  writeFiles(
    '',
    new Map(imageFiles(path, encodeNiftiAs(path, stored, name === 'resample' ? undefined : image), sidecar)),
  );
  console.log(`Wrote ${path}: ${volumeMl.toFixed(1)} mL`);
}
