/** The small convolutional network that finds the cord's centre in an axial slab. See docs/cord-model.md. */
import type { Volume } from '../../image/volume.ts';
import { singleWorkspace } from '../../kernels/workspace.ts';
import { range, sum } from '../../lists.ts';
import { PIXEL_MM } from './slabs.ts';

/** As `build/cord/train.py` writes it. */
export interface Network {
  /** Of the 3×3 layers, each of which is added to its input. */
  readonly dilations: readonly number[];
  /** Little-endian single precision, as base 64. */
  readonly weights: string;
}

/** For each cell of 2×2 pixels, in this order. */
export const OUTPUTS = { centre: 0, acrossCells: 1, forwardCells: 2, brain: 3, count: 4 } as const;

export const CELL_MM = 2 * PIXEL_MM;

const CHANNELS = 16;
const FIRST_SIDE = 5;

/** Each layer's numbers as the kernel takes them. */
function layersOf({ dilations, weights }: Network): Float32Array[] {
  const all = new Float32Array(new Uint8Array(Buffer.from(weights, 'base64')).buffer);
  let used = 0;
  const take = (length: number): Float32Array => all.subarray(used, (used += length));
  const first = take(CHANNELS * (1 + FIRST_SIDE ** 2));
  const hidden = dilations.map(() => {
    const layer = take(CHANNELS * (1 + 9 * CHANNELS));
    // Adding its input is a weight of one more at the middle tap.
    for (const channel of range(CHANNELS)) layer[CHANNELS * (1 + 4 * CHANNELS + channel) + channel]++;
    return layer;
  });
  const last = new Float32Array(CHANNELS * (1 + CHANNELS));
  for (const row of range(1 + CHANNELS)) last.set(take(OUTPUTS.count), CHANNELS * row);
  return [first, ...hidden, last];
}

/** For each slab, the outputs of one cell after another. The slabs' width is a multiple of 4, and their depth of 2. */
export function runNetwork(network: Network, { shape: [nx, ny, nz], data }: Volume): Float32Array[] {
  const [cellsX, cellsY] = [nx / 2, ny / 2];
  const layers = layersOf(network);
  // Each layer reads zeros beyond the slab, from a margin that nothing writes to.
  const margin = Math.max(...network.dilations);
  const [inputRow, row] = [nx + FIRST_SIDE - 1, CHANNELS * (cellsX + 2 * margin)];
  const features = row * (cellsY + 2 * margin);
  const { kernels, arrays } = singleWorkspace(
    inputRow * (ny + FIRST_SIDE - 1),
    features,
    features,
    9,
    sum(layers.map(({ length }) => length)),
  );
  for (const array of arrays) array.fill(0);
  const [input, even, odd, starts, room] = arrays;
  let used = 0;
  const weights = layers.map((layer) => {
    room.set(layer, used);
    return room.subarray(used, (used += layer.length));
  });
  const rowAt = (y: number): number => row * (y + margin) + CHANNELS * margin;

  return range(nz).map((slab) => {
    for (let y = 0; y < ny; y++)
      input.set(data.subarray(nx * (y + ny * slab), nx * (y + 1 + ny * slab)), inputRow * (y + 2) + 2);
    starts.set(range(FIRST_SIDE).map((tap) => tap * inputRow));
    let [from, to] = [even, odd];
    for (let y = 0; y < cellsY; y++)
      kernels.layerRow(
        input.subarray(2 * y * inputRow),
        cellsX,
        2,
        starts,
        FIRST_SIDE,
        FIRST_SIDE,
        weights[0],
        0,
        from.subarray(rowAt(y)),
      );

    network.dilations.forEach((gap, layer) => {
      starts.set(range(9).map((tap) => gap * (row * Math.floor(tap / 3) + CHANNELS * (tap % 3))));
      for (let y = 0; y < cellsY; y++) {
        const corner = from.subarray(rowAt(y - gap) - CHANNELS * gap);
        kernels.layerRow(
          corner,
          cellsX,
          CHANNELS,
          starts,
          9,
          CHANNELS,
          weights[layer + 1],
          0,
          to.subarray(rowAt(y)),
        );
      }
      [from, to] = [to, from];
    });

    const outputs = new Float32Array(OUTPUTS.count * cellsX * cellsY);
    for (let y = 0, at = 0; y < cellsY; y++) {
      const last = to.subarray(rowAt(y));
      kernels.layerRow(
        from.subarray(rowAt(y)),
        cellsX,
        CHANNELS,
        starts,
        1,
        CHANNELS,
        weights[weights.length - 1],
        -Infinity,
        last,
      );
      for (let x = 0; x < cellsX; x++)
        for (let n = 0; n < OUTPUTS.count; n++) outputs[at++] = last[CHANNELS * x + n];
    }
    return outputs;
  });
}
