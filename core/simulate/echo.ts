import { TURN } from '../fieldmap/phase.ts';
import { mapVolume, type Volume } from '../image/volume.ts';
import type { Random } from '../random.ts';

/** What a gradient echo is made of, voxel by voxel. */
export interface Spins {
  readonly amplitude: Volume;
  readonly fieldHz: Volume;
  t2StarS(voxel: number): number;
  /** The phase at a time of 0. */
  startRad?(voxel: number): number;
}

export interface ComplexImage {
  readonly real: Volume;
  readonly imaginary: Volume;
}

/** amplitude·exp(−t/T2*)·exp(i·2π·f·t), with Gaussian noise of a standard deviation on each part. */
export function echoOf(spins: Spins, timeS: number, noise: number, random: Random): ComplexImage {
  const part = (wave: (angleRad: number) => number): Volume =>
    mapVolume(spins.amplitude, (amplitude, voxel) => {
      const angleRad = (spins.startRad?.(voxel) ?? 0) + TURN * spins.fieldHz.data[voxel] * timeS;
      return amplitude * Math.exp(-timeS / spins.t2StarS(voxel)) * wave(angleRad) + noise * random.normal();
    });
  return { real: part(Math.cos), imaginary: part(Math.sin) };
}

export const PARTS = {
  magnitude: ({ real, imaginary }: ComplexImage): Volume =>
    mapVolume(real, (value, voxel) => Math.hypot(value, imaginary.data[voxel])),
  phase: ({ real, imaginary }: ComplexImage): Volume =>
    mapVolume(real, (value, voxel) => Math.atan2(imaginary.data[voxel], value)),
  real: ({ real }: ComplexImage): Volume => real,
  imaginary: ({ imaginary }: ComplexImage): Volume => imaginary,
};
