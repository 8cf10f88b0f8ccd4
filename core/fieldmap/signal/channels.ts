/** Receive channels: how they are told from time points, and combined. */
import { quantile } from '../../image/statistics.ts';
import { onGrid, type Volume } from '../../image/volume.ts';
import { range } from '../../lists.ts';
import type { Echo } from '../echo-fit.ts';
import { echoesOf, type FieldSource } from '../fieldmap.ts';

/** The first sums each echo times the conjugate of the first; the second weighs the channels by all echoes. */
const PASSES = 2;

/**
 * Fits one sensitivity for each channel and one signal for each echo, voxel by voxel. The sensitivities are the same at
 * every echo, so the phase and the decay between echoes are kept. The first echo's phase, which is the coils' own, becomes 0.
 */
function combineEchoes(channels: readonly (readonly Echo[])[]): Echo[] {
  const [first] = channels;
  const [count, grid] = [first.length, first[0].magnitude];
  const blank = (): Volume => onGrid(grid, new Float32Array(grid.data.length));
  const combined = first.map(({ timeS }) => ({ timeS, phaseRad: blank(), magnitude: blank() }));
  const images = channels.flat();
  const [x, y] = [0, 1].map(() => new Float64Array(images.length));
  const [signalX, signalY, sumX, sumY] = [0, 1, 2, 3].map(() => new Float64Array(count));
  for (let voxel = 0; voxel < grid.data.length; voxel++) {
    for (let at = 0; at < images.length; at++) {
      const size = images[at].magnitude.data[voxel];
      const rad = images[at].phaseRad.data[voxel];
      const isKnown = Number.isFinite(size + rad);
      x[at] = isKnown ? size * Math.cos(rad) : 0;
      y[at] = isKnown ? size * Math.sin(rad) : 0;
    }
    signalX.fill(0)[0] = 1;
    signalY.fill(0);
    for (let pass = 0; pass < PASSES; pass++) {
      sumX.fill(0);
      sumY.fill(0);
      let power = 0;
      for (let start = 0; start < images.length; start += count) {
        let u = 0;
        let v = 0;
        for (let echo = 0; echo < count; echo++) {
          u += x[start + echo] * signalX[echo] + y[start + echo] * signalY[echo];
          v += y[start + echo] * signalX[echo] - x[start + echo] * signalY[echo];
        }
        power += u * u + v * v;
        for (let echo = 0; echo < count; echo++) {
          sumX[echo] += x[start + echo] * u + y[start + echo] * v;
          sumY[echo] += y[start + echo] * u - x[start + echo] * v;
        }
      }
      const norm = Math.sqrt(power) || 1;
      for (let echo = 0; echo < count; echo++) {
        signalX[echo] = sumX[echo] / norm;
        signalY[echo] = sumY[echo] / norm;
      }
    }
    for (let echo = 0; echo < count; echo++) {
      const [a, b] = [signalX[echo], signalY[echo]];
      combined[echo].magnitude.data[voxel] = Math.sqrt(a * a + b * b);
      combined[echo].phaseRad.data[voxel] = Math.atan2(
        b * signalX[0] - a * signalY[0],
        a * signalX[0] + b * signalY[0],
      );
    }
  }
  return combined;
}

/** One time point from that of each channel. Its magnitude is about the root of their sum of squares. */
export function combineChannels(channels: readonly FieldSource[]): FieldSource {
  const [first] = channels;
  const echoes = combineEchoes(channels.map(echoesOf));
  return first.kind === 'multiEcho'
    ? { ...first, echoes }
    : { ...first, phaseRad: echoes[1].phaseRad, magnitude: echoes[0].magnitude };
}

/** So many voxels, and so many pairs of volumes, are enough to judge by. */
const [SAMPLES, PAIRS] = [20_000, 5];
/** The median by which the log of two volumes' ratio departs from its own median. Noise and movement stay below this. */
const OTHER_SHADING = 0.25;
/** The length of a mean phasor, below which two phases are unlike. */
const ALIKE = 0.6;

/** Whether two volumes show one field through different coils. */
function differAsChannels(a: readonly Echo[], b: readonly Echo[]): boolean {
  const [sizeA, sizeB] = [a[0].magnitude.data, b[0].magnitude.data];
  const stride = 1 + 2 * Math.floor(sizeA.length / (2 * SAMPLES));
  const sample = range(Math.floor(sizeA.length / stride)).map((n) => n * stride);
  const products = Float64Array.from(sample, (voxel) => sizeA[voxel] * sizeB[voxel]);
  const floor = 0.1 * quantile(products, 0.98);
  const voxels = sample.filter((_, n) => products[n] > floor);
  const coherence = (radAt: (voxel: number) => number): number => {
    let [x, y] = [0, 0];
    for (const voxel of voxels) {
      x += Math.cos(radAt(voxel)) || 0;
      y += Math.sin(radAt(voxel)) || 0;
    }
    return Math.hypot(x, y) / voxels.length;
  };
  const apartRad = (echo: number, voxel: number): number =>
    a[echo].phaseRad.data[voxel] - b[echo].phaseRad.data[voxel];
  const ofField = coherence((voxel) => apartRad(1, voxel) - apartRad(0, voxel));
  if (!(ofField > ALIKE)) return false;

  const ratios = Float64Array.from(voxels, (voxel) => Math.log(sizeA[voxel] / sizeB[voxel]));
  const usual = quantile(ratios, 0.5);
  const shading = quantile(
    ratios.map((ratio) => Math.abs(ratio - usual)),
    0.5,
  );
  // A change of the field over time shows in the first echo too, in proportion to its echo time.
  const expected = ofField ** Math.max(1, (a[0].timeS / (a[1].timeS - a[0].timeS)) ** 2);
  const hasOwnPhase = coherence((voxel) => apartRad(0, voxel)) < ALIKE * expected;
  return shading > OTHER_SHADING || hasOwnPhase;
}

/** Whether the volumes of a file are receive channels: most agree on the field, but each has its own shading or phase. */
export function areChannels(volumes: readonly FieldSource[]): boolean {
  const { length } = volumes;
  if (length < 2) return false;
  const pairs = Math.min(PAIRS, length - 1);
  const differing = range(pairs).filter((n) => {
    const from = Math.floor((n * length) / pairs);
    const to = (from + Math.max(1, Math.floor(((n + 1) * length) / (2 * pairs)))) % length;
    return differAsChannels(echoesOf(volumes[from]), echoesOf(volumes[to]));
  });
  return differing.length >= pairs / 2;
}
