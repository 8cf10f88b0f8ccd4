/** A head-sized field, an array of loops and a slice-wise target. See docs/performance.md. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { customCoil } from '../../core/coils/custom.ts';
import { loopWire, midpointField, type Wire } from '../../core/coils/wires.ts';
import { encodeNifti, encodeNiftiGz } from '../../core/formats/nifti-write.ts';
import { affineFrom, type Vec3, vec3 } from '../../core/image/affine.ts';
import {
  allPositionsOf,
  type Grid,
  mapVolume,
  maskWhere,
  onGrid,
  sampleOn,
} from '../../core/image/volume.ts';
import { writeFiles } from '../../core/io/files.ts';
import { readConstraints, readMask, readNifti, readNumberTable, readScan } from '../../core/io/scans.ts';
import { shared } from '../../core/kernels/shared.ts';
import { range } from '../../core/lists.ts';
import { planShim, targetFrom } from '../../core/pipeline/shim/static.ts';
import { predict, type Prediction } from '../../core/shim/prediction.ts';
import { layOut } from '../../core/shim/problem.ts';

export interface Size {
  /** How many times finer the grids are along each axis. */
  readonly finer: Vec3;
  /** In each of the coil's four rings. */
  readonly loopsPerRing: number;
  /** The coil's voxels lie between the field map's, as those of a measured coil would. */
  readonly isCoilApart?: boolean;
}

export const USUAL: Size = { finer: [1, 1, 1], loopsPerRing: 8 };
export const OPTIMUM_RMS_HZ = 11.358;

const SIDECAR = {
  Manufacturer: 'Siemens',
  ManufacturersModelName: 'Prisma_fit',
  DeviceSerialNumber: '167006',
  PatientPosition: 'HFS',
  TablePosition: [0, 0, 0],
  ImagingFrequency: 123.2,
  ShimSetting: [0, 0, 0, 0, 0, 0, 0, 0],
};

export function centredGrid(shape: Vec3, voxelMm: number, finer: Vec3 = [1, 1, 1]): Grid {
  const lengths = vec3((axis) => Math.round(shape[axis] * finer[axis]));
  const stepMm = vec3((axis) => voxelMm / finer[axis]);
  return {
    shape: lengths,
    affine: affineFrom((r, c) => (c === 3 ? (-stepMm[r] * (lengths[r] - 1)) / 2 : r === c ? stepMm[r] : 0)),
  };
}

export function headFieldHz([x, y, z]: Vec3): number {
  const bump = (heightHz: number, [a, b, c]: Vec3, widthMm: number): number =>
    heightHz * Math.exp(-((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2) / (2 * widthMm ** 2));
  const shimError = 15 + 0.2 * x - 0.3 * y + 0.25 * z + 0.004 * (z * z - (x * x + y * y) / 2);
  const air = bump(250, [0, 55, -25], 18) + bump(-150, [52, 0, -30], 14) + bump(-150, [-52, 0, -30], 14);
  return shimError + air + 2 * Math.sin(0.9 * x) * Math.sin(1.1 * y) * Math.sin(1.3 * z);
}

export function ringsOfLoops(loopsPerRing: number): Wire[] {
  return [-60, -20, 20, 60].flatMap((heightMm, ring) =>
    range(loopsPerRing).map((loop) => {
      const angle = (2 * Math.PI * (loop + (ring % 2) / 2)) / loopsPerRing;
      const [x, y] = [Math.cos(angle), Math.sin(angle)];
      return loopWire({
        centreMm: [130 * x, 130 * y, heightMm],
        normal: [x, y, 0],
        radiusMm: 40,
        segments: 32,
      });
    }),
  );
}

/** Writes the case once, and gives its folder. `scans` in it can be imported by the app. */
export function largeCase(parent: string, { finer, loopsPerRing, isCoilApart }: Size = USUAL): string {
  const folder = join(parent, `large-${finer.join('-')}-${loopsPerRing}${isCoilApart ? '-apart' : ''}`);
  if (existsSync(folder)) return folder;
  const fieldHz = sampleOn(centredGrid([96, 96, 60], 2.5, finer), headFieldHz);
  const radius = sampleOn(centredGrid([110, 110, 60], 2, finer), ([x, y, z]) =>
    Math.hypot(x / 56, y / 68, z / 50),
  );
  const mask = maskWhere(radius, (share) => share <= 1);
  const wires = ringsOfLoops(loopsPerRing);
  // The optimum that is known is that for these fields, not for the exact ones.
  const coilGrid = isCoilApart ? centredGrid([97, 97, 61], 2.5, finer) : fieldHz;
  const positionsMm = shared(allPositionsOf(coilGrid));
  const profiles = wires.map((wire) => onGrid(coilGrid, new Float32Array(midpointField(wire, positionsMm))));
  const constraints = {
    name: 'rings',
    coef_channel_minmax: { coil: wires.map(() => [-2.5, 2.5]) },
    coef_sum_max: 25,
    Units: 'A',
  };
  const sidecar = (more: object): string => JSON.stringify({ ...SIDECAR, ...more });
  writeFiles(
    folder,
    new Map<string, Uint8Array | string>([
      ['scans/head_fieldmap.nii.gz', encodeNiftiGz(fieldHz)],
      ['scans/head_fieldmap.json', sidecar({ Units: 'Hz', SeriesNumber: 2 })],
      ['scans/head_magnitude.nii.gz', encodeNiftiGz(mapVolume(fieldHz, () => 1))],
      ['scans/head_magnitude.json', sidecar({ SeriesNumber: 2 })],
      ['scans/epi.nii.gz', encodeNiftiGz(mask)],
      ['scans/epi.json', sidecar({ SeriesNumber: 3, ScanningSequence: 'EP' })],
      ['mask.nii.gz', encodeNiftiGz(mask)],
      ['coil.nii', encodeNifti(profiles)],
      ['coil.json', JSON.stringify(constraints)],
    ]),
  );
  return folder;
}

export function inputFlags(folder: string): string[] {
  const paths =
    '--fmap scans/head_fieldmap.nii.gz --target scans/epi.nii.gz --mask mask.nii.gz --coil coil.nii coil.json';
  return paths.split(' ').map((word) => (word.startsWith('--') ? word : join(folder, word)));
}

/** What the values in the coefficient files do to the field. Throws if they are outside the coil's limits. */
export function outcomeOfFiles(folder: string, out: string, orders: readonly number[]): Prediction {
  const [own, scanner] = ['coefs_coil0_rings.txt', 'coefs_coil1_Prisma_fit_167006.txt'].map((name) =>
    readNumberTable(join(out, name)),
  );
  const sizes = own.map((row) => row.map(Math.abs));
  if (sizes.some((row) => Math.max(...row) > 2.5 || row.reduce((a, b) => a + b) > 25 + 1e-9))
    throw new Error('The currents are outside the limits.');
  const map = readScan(join(folder, 'scans/head_fieldmap.nii.gz'));
  const { problem } = planShim({
    fieldMap: { ...map, fieldHz: map.image.volumes[0] },
    target: targetFrom(readScan(join(folder, 'scans/epi.nii.gz'))),
    mask: readMask(join(folder, 'mask.nii.gz')),
    customCoils: [
      customCoil(readNifti(join(folder, 'coil.nii')), readConstraints(join(folder, 'coil.json'))),
    ],
    orders,
    slices: 'ascending',
  });
  const changes = own.map((row, slice) => [...row, ...scanner[slice]]);
  return predict(problem.fieldHz, problem.coils, layOut(problem), changes);
}
