import { basename } from 'node:path';
import { InputError } from '../../errors.ts';
import { niftiStem } from '../../formats/file-names.ts';
import { imageFiles } from '../../formats/image-files.ts';
import type { NdImage } from '../../formats/nifti-read.ts';
import { encodeNdImage, packedAs } from '../../formats/nifti-write.ts';
import { marksOf, type Sidecar } from '../../formats/sidecar.ts';
import { affineFrom, voxelSizeMm } from '../../image/affine.ts';
import { resample } from '../../image/resample.ts';
import { writeFiles } from '../../io/files.ts';
import { readNdImage, readNifti, readSidecar } from '../../io/scans.ts';
import { counted, product, unique } from '../../lists.ts';
import { collapse, deviation, divide, mean } from '../../maths/arithmetic.ts';
import { binary, checkSameShape, concatenate, spatialShape, withData } from '../../maths/nd-image.ts';
import { type Notice, notice } from '../../notice.ts';
import { printNotices } from '../notices.ts';
import { niftiPath } from '../output.ts';

/** What is worth knowing about a result that is written all the same. */
export function checkResult({ data, imaginary }: NdImage): Notice[] {
  const undefinedCount = data.filter((value) => !Number.isFinite(value)).length;
  if (undefinedCount > 0)
    return [
      notice(
        'result-not-finite',
        `The result has ${counted(undefinedCount, 'value')} of NaN or infinity, as from a division by 0.`,
      ),
    ];
  return imaginary || data.some(Boolean)
    ? []
    : [notice('result-empty', 'The result is empty: every voxel is 0. Check the inputs and any threshold.')];
}

function save(path: string, image: NdImage, sidecar?: Sidecar): void {
  writeFiles('', new Map(imageFiles(path, packedAs(path, encodeNdImage(image)), sidecar)));
  printNotices(checkResult(image));
  console.log(`Wrote ${path}`);
}

function readReal(path: string): NdImage {
  const image = readNdImage(path);
  if (image.imaginary)
    throw new InputError(
      `${path} is complex. Take its magnitude or its phase first, with st_maths mag or phase.`,
    );
  return image;
}

export interface MathsFlags {
  readonly input: string;
  readonly output?: string;
  readonly axis: string;
  readonly denominator: string;
}

function outputOf({ input, output = '.' }: MathsFlags, operation: string): string {
  const stem = niftiStem(basename(input));
  return niftiPath(output, `${stem}_${operation}${basename(input).slice(stem.length)}`);
}

export function concat(
  paths: readonly string[],
  flags: { axis: string; pixdim?: number; output: string },
): void {
  const axis = Number(flags.axis);
  const image = concatenate(paths.map(readNdImage), axis);
  const { affine, stepsBeyond } = image;
  const stretch = (flags.pixdim ?? NaN) / voxelSizeMm(affine)[axis] || 1;
  save(niftiPath(flags.output, 'concat.nii.gz'), {
    ...image,
    affine: affineFrom((r, c) => affine[r][c] * (c === axis ? stretch : 1)),
    stepsBeyond: stepsBeyond.map((step, n) => (n + 3 === axis ? (flags.pixdim ?? step) : step)),
  });
}

export function logicalAnd(paths: readonly string[], output: string): void {
  const last = readReal(paths[paths.length - 1]);
  const grid = { shape: spatialShape(last), affine: last.affine };
  const size = product(grid.shape);
  const others = paths.slice(0, -1).map((path) => {
    const { volumes } = readNifti(path);
    if (volumes.length > 1 && volumes.length !== last.data.length / size)
      throw new InputError(
        `${path} has ${volumes.length} volumes, but ${last.name} has ${last.data.length / size}. Use images with one volume, or equally many.`,
      );
    return volumes.map((volume) => resample(volume, grid, 'nearest').data);
  });
  const isInAll = (value: number, index: number): boolean =>
    Boolean(value) &&
    others.every((volumes) => volumes[Math.floor(index / size) % volumes.length][index % size]);
  save(niftiPath(output, 'logical_and.nii.gz'), paths.length > 1 ? binary(last, isInAll) : last);
}

export function reduce(name: 'mean' | 'std', flags: MathsFlags): void {
  const image = readReal(flags.input);
  const axis = flags.axis === '-1' ? image.dims.length - 1 : Number(flags.axis);
  save(outputOf(flags, name), collapse(image, axis, name === 'mean' ? mean : (line) => deviation(line, 0)));
}

export function div(flags: MathsFlags): void {
  save(outputOf(flags, 'div'), divide(readReal(flags.input), readReal(flags.denominator)));
}

/** @param paths one complex image, or a real and an imaginary one */
export function complexPart(part: 'phase' | 'mag', paths: readonly string[], output: string): void {
  const [first, second] = paths.map(paths.length > 1 ? readReal : readNdImage);
  if (second) checkSameShape(first, second);
  const imaginary = second?.data ?? first.imaginary;
  if (!imaginary) throw new InputError(`${first.name} is not complex. Give --real and --imaginary instead.`);
  const data = first.data.map((real, index) =>
    part === 'mag' ? Math.hypot(real, imaginary[index]) : Math.atan2(imaginary[index], real),
  );

  const sidecar = readSidecar(paths[0]);
  const [letter, word] = part === 'mag' ? ['M', 'MAGNITUDE'] : ['P', 'PHASE'];
  const marks = marksOf({ name: first.name, sidecar: sidecar ?? {} }, 'ImageType').map((mark) =>
    /^[MPRI]$/.test(mark) ? letter : /^(MAGNITUDE|PHASE|REAL|IMAGINARY)$/.test(mark) ? word : mark,
  );
  save(
    niftiPath(output, `${part}.nii.gz`),
    withData(first, data, 'float32'),
    sidecar && { ...sidecar, ImageType: unique([...marks, word]) },
  );
}
