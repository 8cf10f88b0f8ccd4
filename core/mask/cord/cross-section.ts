/** How much a place in one axial slice looks like the spinal cord: an even oval in a ring of fluid, on the body's midline. */
import { voxelSizeMm } from '../../image/affine.ts';
import { gaussianFilter } from '../../image/filter.ts';
import { valueNear } from '../../image/regrid.ts';
import { sampleOnIndices, type Volume } from '../../image/volume.ts';
import { range } from '../../lists.ts';

/** In mm within the slice, from its first voxel. */
export interface Oval {
  readonly x: number;
  readonly y: number;
  /** Half its width, and half its depth from front to back. */
  readonly a: number;
  readonly b: number;
}

export interface Candidate extends Oval {
  /** About 1 for a clear cord, and below 0.5 for most else. */
  readonly score: number;
}

/** The cord in the neck and in the chest. */
const TYPICAL = [
  { a: 6, b: 4 },
  { a: 4.6, b: 3.4 },
];
const RAYS = range(16).map((n) => [Math.cos((Math.PI * n) / 8), Math.sin((Math.PI * n) / 8)]);
/** The samples on each ray, as a share of the radius plus a distance in mm: in the cord, in the fluid, and beyond. */
const STATIONS = [
  [0.3, 0],
  [0.65, 0],
  [1, 1],
  [1, 2.2],
  [1, 4.5],
  [1, 7],
];
const MARGIN_MM = 14;
const KEPT = 24;

/** From −1 to 1, so that no single bright vessel can outvote the other rays. */
const vote = (difference: number, scale: number): number => difference / (Math.abs(difference) + scale);

export class CrossSection {
  readonly #widthMm: number;
  readonly #depthMm: number;
  /** At 1 mm, with a margin, and with the sign that makes fluid bright. */
  readonly #pixels: Volume;
  /** A difference too small to mean anything. */
  readonly #noise: number;
  readonly #floor: number;

  /**
   * @param image upright
   * @param fluidSign 1 where fluid is brighter than the cord, otherwise −1
   * @param range the image's darkest and brightest
   */
  constructor(image: Volume, slice: number, fluidSign: number, [low, high]: readonly [number, number]) {
    const [sizeX, sizeY] = voxelSizeMm(image.affine);
    this.#widthMm = (image.shape[0] - 1) * sizeX;
    this.#depthMm = (image.shape[1] - 1) * sizeY;
    this.#noise = 0.03 * (high - low);
    this.#floor = fluidSign > 0 ? low : -high;
    const grid = {
      affine: image.affine,
      shape: [
        Math.ceil(this.#widthMm) + 1 + 2 * MARGIN_MM,
        Math.ceil(this.#depthMm) + 1 + 2 * MARGIN_MM,
        1,
      ] as const,
    };
    const pixels = sampleOnIndices(
      grid,
      (i, j) => fluidSign * valueNear(image, (i - MARGIN_MM) / sizeX, (j - MARGIN_MM) / sizeY, slice),
    );
    this.#pixels = gaussianFilter(pixels, [0.5, 0.5, 0]);
  }

  /** The best places, each fitted to its edge. */
  candidates(): Candidate[] {
    const rough = TYPICAL.flatMap((size) => this.#scan(size)).sort((a, b) => b.score - a.score);
    const kept: Candidate[] = [];
    for (const candidate of rough) {
      if (kept.length < KEPT && kept.every(({ x, y }) => Math.hypot(x - candidate.x, y - candidate.y) > 3))
        kept.push(candidate);
    }
    return kept.map((candidate) => this.near(candidate));
  }

  /** The oval that fits best close to another. */
  near(start: Oval): Candidate {
    const oval = this.#fitted(start);
    const look = this.#look(
      Float32Array.from(this.#stations(oval), ([x, y]) => this.#at(oval.x + x, oval.y + y)),
    );
    return { ...oval, score: look + 0.5 * this.#edge(oval) + 0.3 * this.#symmetry(oval) };
  }

  #at(x: number, y: number): number {
    return valueNear(this.#pixels, x + MARGIN_MM, y + MARGIN_MM, 0);
  }

  #stations({ a, b }: Pick<Oval, 'a' | 'b'>): number[][] {
    return RAYS.flatMap(([cos, sin]) =>
      STATIONS.map(([share, mm]) => [(share * a + mm) * cos, (share * b + mm) * sin]),
    );
  }

  #scan(size: Pick<Oval, 'a' | 'b'>): Candidate[] {
    const { shape, data } = this.#pixels;
    const offsets = Int32Array.from(
      this.#stations(size),
      ([x, y]) => Math.round(x) + MARGIN_MM + shape[0] * (Math.round(y) + MARGIN_MM),
    );
    const samples = new Float32Array(offsets.length);
    const found: Candidate[] = [];
    for (let y = 2; y <= this.#depthMm - 2; y++) {
      for (let x = 2 + (y % 2); x <= this.#widthMm - 2; x += 2) {
        const centre = x + shape[0] * y;
        // In air and in even tissue, four rays are enough to see that there is nothing.
        let contrast = 0;
        for (let n = 2; n < offsets.length; n += 4 * STATIONS.length)
          contrast += Math.max(
            0,
            data[centre + offsets[n]] - data[centre + offsets[n - 2]],
            data[centre + offsets[n + 1]] - data[centre + offsets[n - 2]],
          );
        if (contrast < 2 * this.#noise) continue;
        for (let n = 0; n < offsets.length; n++) samples[n] = data[centre + offsets[n]];
        const score = this.#look(samples);
        if (score > 0.1) found.push({ ...size, x, y, score });
      }
    }
    return found;
  }

  /** Fluid differs from the cord, by more than the cord varies, and from what lies beyond it. */
  #look(samples: Float32Array): number {
    let total = 0;
    let squares = 0;
    for (let n = 0; n < samples.length; n += STATIONS.length) {
      total += samples[n] + samples[n + 1];
      squares += samples[n] ** 2 + samples[n + 1] ** 2;
    }
    const cord = total / (2 * RAYS.length);
    const scale = this.#noise + 1.5 * Math.sqrt(Math.max(0, squares / (2 * RAYS.length) - cord * cord));
    let score = 0;
    let ring = 0;
    for (let n = 0; n < samples.length; n += STATIONS.length) {
      const fluid = Math.max(samples[n + 2], samples[n + 3]);
      ring += fluid / RAYS.length;
      score +=
        vote(fluid - cord, scale) + 0.5 * vote(fluid - Math.min(samples[n + 4], samples[n + 5]), scale);
    }
    // The airway, bone and flowing blood are rings too, but with nothing inside.
    const hollowness = Math.max(
      0,
      1 - (cord - this.#floor) / (0.6 * Math.max(this.#noise, ring - this.#floor)),
    );
    return score / 1.5 / RAYS.length - 0.7 * hollowness;
  }

  /** The step in brightness across the oval. Where the cord touches the canal's wall there is none, which is no fault. */
  #edge({ x, y, a, b }: Oval): number {
    let total = 0;
    for (const [cos, sin] of RAYS) {
      const step =
        this.#at(x + (a + 0.8) * cos, y + (b + 0.8) * sin) -
        this.#at(x + (a - 0.8) * cos, y + (b - 0.8) * sin);
      total += Math.max(-0.1, vote(step, 3 * this.#noise));
    }
    return total / RAYS.length;
  }

  #fitted(start: Oval): Oval {
    let best: Oval = start;
    let edge = this.#edge(start);
    for (const stepMm of [1, 1, 0.5, 0.5, 0.25]) {
      for (const key of ['x', 'y', 'a', 'b'] as const) {
        for (const sign of [-1, 1]) {
          const trial = { ...best, [key]: best[key] + sign * stepMm };
          const isCordSized =
            trial.a >= 3.5 && trial.a <= 7.5 && trial.b >= 2.5 && trial.b <= Math.min(5.5, trial.a);
          const trialEdge = isCordSized ? this.#edge(trial) : -1;
          if (trialEdge > edge) [best, edge] = [trial, trialEdge];
        }
      }
    }
    return best;
  }

  /** The correlation of the surroundings with their mirror image. */
  #symmetry({ x, y }: Oval): number {
    let [count, sum, squares, products] = [0, 0, 0, 0];
    for (let v = Math.max(0, y - 24); v <= Math.min(this.#depthMm, y + 24); v += 3) {
      for (let u = 3; u <= Math.min(24, x, this.#widthMm - x); u += 3) {
        const [left, right] = [this.#at(x - u, v), this.#at(x + u, v)];
        count += 2;
        sum += left + right;
        squares += left * left + right * right;
        products += 2 * left * right;
      }
    }
    return (products - (sum * sum) / count) / (squares - (sum * sum) / count + count * this.#noise ** 2) || 0;
  }
}
