/** What lies around and above a track, which the network's few centimetres of view do not show it. */
import { quantile } from '../../image/statistics.ts';
import type { Volume } from '../../image/volume.ts';
import { range, sum } from '../../lists.ts';
import { CELL_MM, OUTPUTS } from './network.ts';
import { PIXEL_MM } from './slabs.ts';
import type { Sighting } from './track.ts';

const AROUND_PIXELS = 30;
const LAG_PIXELS = 4;
/** In the slabs' logarithm: a little under the local mean. */
const DARK = -0.3;

/** How uneven the smoothest quarter of the bright matter around a track is. A rod in a phantom stands in an even solution. */
export function unevennessAround({ shape: [nx, ny], data }: Volume, track: readonly Sighting[]): number {
  const bends: number[] = [];
  for (const { x, y, slice } of track) {
    const near = (mm: number, length: number): number[] =>
      range(length).filter(
        (at) =>
          at % 3 === 0 &&
          Math.abs(at - mm / PIXEL_MM) < AROUND_PIXELS &&
          at >= LAG_PIXELS &&
          at < length - LAG_PIXELS,
      );
    for (const j of near(y, ny))
      for (const i of near(x, nx)) {
        const at = i + nx * (j + ny * slice);
        const bend = (step: number): number => Math.abs(data[at] - (data[at - step] + data[at + step]) / 2);
        if (data[at] > DARK) bends.push(bend(LAG_PIXELS) + bend(LAG_PIXELS * nx));
      }
  }
  return quantile(Float64Array.from(bends), 0.25);
}

/** Whether the brain lies above the top of a track, where the cord rightly ends. */
export function isBelowBrain(
  outputs: readonly Float32Array[],
  cellsX: number,
  top: Sighting,
  slabMm: number,
): boolean {
  const logits = outputs.slice(top.slice + 1, top.slice + 2 + 120 / slabMm).map((slab) => {
    const near = range(slab.length / OUTPUTS.count).filter(
      (cell) =>
        Math.hypot(CELL_MM * (cell % cellsX) - top.x, CELL_MM * Math.floor(cell / cellsX) - top.y) < 35,
    );
    return sum(near.map((cell) => slab[OUTPUTS.count * cell + OUTPUTS.brain])) / near.length;
  });
  // Necks and phantoms stay under −3.
  return logits.filter((logit) => logit > -1.5).length * slabMm >= 10;
}
