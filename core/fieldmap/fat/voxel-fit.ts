import type { Echo } from '../echo-fit.ts';
import { TURN } from '../phase.ts';
import { inner, lengthOf, mixture, type Signal, type Timing, waterFatBasis } from './model.ts';

const MOST_STEPS = 8;
const CLOSE_HZ = 0.5;

/** Fits water, fat and the field to one voxel after another, at one R2*. */
export class VoxelFit {
  fieldHz = 0;
  /** The energy that the fit explains. */
  explained = 0;
  /** F / (W + F), which is real but for noise. */
  readonly fraction = new Float64Array(2);
  readonly #echoes: readonly Echo[];
  readonly #basis: readonly [Signal, Signal];
  /** From the middle of the echoes, which keeps the derivatives small. */
  readonly #timesS: Float64Array;
  readonly #longestStepHz: number;
  /** Water's length along the first basis signal, and fat's along each. */
  readonly #species: readonly number[];
  /** For each basis signal, the projections of the echoes and of their first and second derivatives in the field. */
  readonly #projections = new Float64Array(12);

  constructor(echoes: readonly Echo[], timing: Timing, decayPerS: number) {
    const [firstS, lastS] = [timing.timesS[0], timing.timesS[timing.timesS.length - 1]];
    const [water, fat] = [0, 1].map((fraction) => mixture(timing, fraction, decayPerS));
    this.#echoes = echoes;
    this.#basis = waterFatBasis(timing, decayPerS);
    this.#timesS = Float64Array.from(timing.timesS, (timeS) => timeS - (firstS + lastS) / 2);
    this.#longestStepHz = 1 / (12 * (lastS - firstS));
    this.#species = [lengthOf(water), ...inner(this.#basis[0], fat), inner(this.#basis[1], fat)[0]];
  }

  /** Climbs by Newton's method from a field to the nearest best fit. */
  at(voxel: number, startHz: number, steps = MOST_STEPS): this {
    const p = this.#projections;
    for (let step = 0, fieldHz = startHz; ; step++) {
      this.#project(voxel, fieldHz);
      let [slope, curvature] = [0, 0];
      for (let at = 0; at < 12; at += 6) {
        slope += p[at] * p[at + 2] + p[at + 1] * p[at + 3];
        curvature += p[at + 2] ** 2 + p[at + 3] ** 2 + p[at] * p[at + 4] + p[at + 1] * p[at + 5];
      }
      const stepHz = curvature < 0 ? -slope / (TURN * curvature) : Math.sign(slope) * Infinity;
      this.fieldHz = fieldHz;
      if (step === steps || !(Math.abs(stepHz) > CLOSE_HZ)) break;
      fieldHz += Math.max(-this.#longestStepHz, Math.min(this.#longestStepHz, stepHz));
    }
    this.explained = p[0] ** 2 + p[1] ** 2 + p[6] ** 2 + p[7] ** 2;

    const [water, alongReal, alongImaginary, across] = this.#species;
    const [fatReal, fatImaginary] = [p[6] / across, p[7] / across];
    const real = fatReal + (p[0] - fatReal * alongReal + fatImaginary * alongImaginary) / water;
    const imaginary = fatImaginary + (p[1] - fatReal * alongImaginary - fatImaginary * alongReal) / water;
    this.fraction[0] = (fatReal * real + fatImaginary * imaginary) / (real ** 2 + imaginary ** 2);
    this.fraction[1] = (fatImaginary * real - fatReal * imaginary) / (real ** 2 + imaginary ** 2);
    return this;
  }

  energyAt(voxel: number): number {
    return this.#echoes.reduce((total, { magnitude }) => total + magnitude.data[voxel] ** 2, 0);
  }

  /** As `at`, unless a field some swaps away leaves under half the misfit. */
  bestAt(voxel: number, startHz: number, swapHz: number): this {
    const energy = this.energyAt(voxel);
    const nearestHz = this.at(voxel, startHz).fieldHz;
    let [bestHz, least] = [nearestHz, this.#strictMisfit(energy) / 2];
    for (const swaps of [-1, 1, -2, 2]) {
      const misfit = this.at(voxel, nearestHz + swaps * swapHz).#strictMisfit(energy);
      if (misfit < least) [bestHz, least] = [this.fieldHz, misfit];
    }
    return this.at(voxel, bestHz, 0);
  }

  /** With what the fit explains only by a fat fraction that no tissue has: one that is complex, or not from 0 to 1. */
  #strictMisfit(energy: number): number {
    const [[real, imaginary], [water, , , across]] = [this.fraction, this.#species];
    const impossible = Math.max(0, -real, real - 1) ** 2 + imaginary ** 2;
    return energy - this.explained + energy * (across / water) ** 2 * impossible;
  }

  /** The phase that the fitted mixture has at an echo, apart from the field's. */
  mixtureRad(echo: number): number {
    const [p, [water, rest]] = [this.#projections, this.#basis];
    const [u, real, imaginary] = [water[2 * echo], rest[2 * echo], rest[2 * echo + 1]];
    return Math.atan2(u * p[1] + real * p[7] + imaginary * p[6], u * p[0] + real * p[6] - imaginary * p[7]);
  }

  #project(voxel: number, fieldHz: number): void {
    const p = this.#projections.fill(0);
    for (let n = 0; n < this.#echoes.length; n++) {
      const timeS = this.#timesS[n];
      const rad = this.#echoes[n].phaseRad.data[voxel] - TURN * fieldHz * timeS;
      const size = this.#echoes[n].magnitude.data[voxel];
      const x = size * Math.cos(rad);
      const y = size * Math.sin(rad);
      for (let b = 0; b < 2; b++) {
        const u = this.#basis[b];
        const real = u[2 * n] * x + u[2 * n + 1] * y;
        const imaginary = u[2 * n] * y - u[2 * n + 1] * x;
        p[6 * b] += real;
        p[6 * b + 1] += imaginary;
        p[6 * b + 2] += timeS * imaginary;
        p[6 * b + 3] -= timeS * real;
        p[6 * b + 4] -= timeS * timeS * real;
        p[6 * b + 5] -= timeS * timeS * imaginary;
      }
    }
  }
}
