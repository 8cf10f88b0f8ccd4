/** The library's heavy functions, on made inputs whose answers are known. Files are not timed. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { wireProfiles } from '../../core/coils/wires.ts';
import type { Echo } from '../../core/fieldmap/echo-fit.ts';
import { computeFieldMaps } from '../../core/fieldmap/fieldmap.ts';
import { TURN, wrap } from '../../core/fieldmap/phase.ts';
import { unwrapPhase } from '../../core/fieldmap/unwrappers.ts';
import { dot, type Vec3, vec3 } from '../../core/image/affine.ts';
import { mapVolume, maskWhere, positionMm, sampleOn, type Volume } from '../../core/image/volume.ts';
import { readNifti, writeNifti } from '../../core/io/scans.ts';
import { shared } from '../../core/kernels/shared.ts';
import { range, sum } from '../../core/lists.ts';
import { seededRandom } from '../../core/random.ts';
import { acquireEchoes, axialGrid } from '../../core/simulate/scan.ts';
import { SIMULATED_TORSO } from '../../core/simulate/torso.ts';
import { gram } from '../../core/solve/gram.ts';
import { vector } from '../../core/solve/vectors.ts';
import { pythonCall } from './baseline.ts';
import { centredGrid, headFieldHz, ringsOfLoops } from './large-case.ts';
import { type Baseline, type Case, check, timeCall, timeCommand } from './measure.ts';

const inHead = ([x, y, z]: Vec3): number => Number(Math.hypot(x / 80, y / 95, z / 75) <= 1);

function saved(folder: string, name: string, volumes: Volume | readonly Volume[]): string {
  writeNifti(join(folder, name), volumes);
  return join(folder, name);
}

/** Counts a voxel as wrong where it has no value, too. */
function wrongVoxels(found: Volume, truth: Volume, tolerance: number, mask: Volume): string {
  let wrong = 0;
  for (let voxel = 0; voxel < mask.data.length; voxel++)
    if (mask.data[voxel] > 0 && !(Math.abs(found.data[voxel] - truth.data[voxel]) < tolerance)) wrong++;
  return check(wrong === 0, `${wrong} voxels wrong`);
}

const unwrapping: Case = {
  name: 'unwrapping, 192×192×96',
  target: { ratio: 1 / 3 },
  async measure(folder) {
    const random = seededRandom(1);
    const truth = sampleOn(
      centredGrid([192, 192, 96], 1.25),
      (atMm) => TURN * 0.01 * (headFieldHz(atMm) - 15) + 0.1 * random.normal(),
    );
    const [phaseRad, magnitude] = [mapVolume(truth, wrap), mapVolume(truth, () => 1)];
    const mask = maskWhere(truth, () => true);
    const ours = await timeCall(
      () => unwrapPhase({ phaseRad, magnitude, mask }),
      (found) => {
        const offset = found.data[0] - truth.data[0];
        return wrongVoxels(
          mapVolume(found, (rad) => rad - offset),
          truth,
          1e-3,
          magnitude,
        );
      },
    );
    return {
      ...ours,
      baseline: pythonCall('scikit-image', 'unwrap', saved(folder, 'wrapped.nii', phaseRad)),
    };
  },
};

function echoesInPython(folder: string, echoes: readonly Echo[]): Baseline | undefined {
  const all = (part: keyof Omit<Echo, 'timeS'>): string =>
    saved(
      folder,
      `${part}.nii`,
      echoes.map((echo) => echo[part]),
    );
  return pythonCall('NumPy, scikit-image', 'echoes', all('phaseRad'), all('magnitude'));
}

const manyEchoes: Case = {
  name: 'field map, 208×208×96, 8 echoes',
  target: { seconds: 3, megabytes: 1000 },
  async measure(folder) {
    const grid = centredGrid([208, 208, 96], 1.1, [1, 1, 0.66]);
    const subject = { signalAt: inHead, fieldHzAt: headFieldHz };
    const echoTimesS = range(8).map((echo) => 0.002 * (echo + 1));
    const echoes = acquireEchoes(subject, { grid, echoTimesS, snr: 100, seed: 1 });
    const [truth, head] = [sampleOn(grid, headFieldHz), sampleOn(grid, inHead)];
    const ours = await timeCall(
      () => computeFieldMaps([{ kind: 'multiEcho', echoes }]),
      ([{ fieldHz }]) => wrongVoxels(fieldHz, truth, 1, head),
    );
    return { ...ours, baseline: echoesInPython(folder, echoes) };
  },
};

const manyEchoFiles: Case = {
  name: 'field map, 256×256×192, 8 echoes, whole command',
  target: { cpuSeconds: 12.5, megabytes: 1150 },
  measure(folder) {
    const grid = centredGrid([256, 256, 192], 1);
    const echoTimesS = range(8).map((echo) => 0.002 * (echo + 1));
    const echoes = acquireEchoes(
      { signalAt: inHead, fieldHzAt: headFieldHz },
      { grid, echoTimesS, snr: 100, seed: 1 },
    );
    const [phases, magnitudes] = (['phaseRad', 'magnitude'] as const).map((part) =>
      echoes.map((echo, n) => saved(folder, `${part}${n}.nii`, echo[part])),
    );
    const out = join(folder, 'many-echoes.nii.gz');
    const args = [
      ...phases,
      ...magnitudes.flatMap((path) => ['--mag', path]),
      '--echo-times',
      '2,4,6,8,10,12,14,16',
      '-o',
      out,
    ];
    const ours = timeCommand(
      'st_prepare_fieldmap',
      args,
      () => wrongVoxels(readNifti(out).volumes[0], sampleOn(grid, headFieldHz), 1, sampleOn(grid, inHead)),
      1,
    );
    return {
      ...ours,
      result: `${ours.cpuSeconds?.toFixed(1)} s of CPU; ${ours.result}`,
      baseline: echoesInPython(folder, echoes),
    };
  },
};

const waterAndFat: Case = {
  name: 'water and fat, 128×128×40, 3 echoes',
  target: { seconds: 3 },
  async measure() {
    const grid = axialGrid([128, 128, 40], [3, 3, 5]);
    const echoes = acquireEchoes(SIMULATED_TORSO, {
      grid,
      echoTimesS: [0.002, 0.003, 0.004],
      snr: 30,
      seed: 1,
    });
    const [truth, tissue] = [SIMULATED_TORSO.fatFractionAt, SIMULATED_TORSO.signalAt].map((at = () => 0) =>
      sampleOn(grid, at),
    );
    const options = { masks: [maskWhere(tissue, Boolean)], waterFat: { frequencyHz: 123.2e6 } };
    return timeCall(
      () => computeFieldMaps([{ kind: 'multiEcho', echoes }], options),
      ([{ fatFraction = tissue }]) => {
        const swapped = fatFraction.data.filter(
          (fraction, voxel) => Math.abs(fraction - truth.data[voxel]) > 0.5,
        );
        const percent = (100 * swapped.length) / tissue.data.filter(Boolean).length;
        return check(percent < 1, `${percent.toFixed(2)} % of voxels swapped`);
      },
    );
  },
};

const gramMatrix: Case = {
  name: 'Gram matrix, 100,000×40',
  target: { ratio: 1.5 },
  async measure() {
    const ROWS = 100_000;
    // Cosines of different frequencies are orthogonal.
    const columns = shared(
      range(40).map((n) => vector(ROWS, (row) => Math.cos((TURN * (n + 1) * row) / ROWS))),
    );
    const weights = shared(vector(ROWS, () => 2 / ROWS));
    const ours = await timeCall(
      () => gram(columns, weights),
      (products) => {
        const error = Math.max(
          ...products.flatMap((row, i) => [...row].map((entry, j) => Math.abs(entry - Number(i === j)))),
        );
        return check(error < 1e-12, `off by ${error.toExponential(0)}`);
      },
      41,
    );
    return { ...ours, baseline: pythonCall('NumPy', 'gram') };
  },
};

const biotSavart: Case = {
  name: 'Biot-Savart, 32 loops on 96×96×60',
  target: { seconds: 1.5 },
  async measure(folder) {
    const [grid, wires] = [centredGrid([96, 96, 60], 2.5), ringsOfLoops(8)];
    const voxel = 40 + 96 * (50 + 96 * 10);
    const atMm = positionMm(grid, voxel);
    // The law itself, summed over a thousand pieces of each side.
    const expectedHz = wires.map((wire) =>
      sum(
        wire.flatMap((from, n) => {
          const piece = vec3((axis) => (wire[(n + 1) % wire.length][axis] - from[axis]) / 1000);
          return range(1000).map((step) => {
            const away = vec3((axis) => atMm[axis] - from[axis] - (step + 0.5) * piece[axis]);
            return (4257.6 * (piece[0] * away[1] - piece[1] * away[0])) / dot(away, away) ** 1.5;
          });
        }),
      ),
    );
    const ours = await timeCall(
      () => wireProfiles(wires, grid, 'head'),
      (profiles) => {
        const error = Math.max(...profiles.map(({ data }, n) => Math.abs(data[voxel] - expectedHz[n])));
        return check(error < 1e-5, `off by ${error.toExponential(0)} Hz/A`);
      },
    );
    writeFileSync(join(folder, 'wires.json'), JSON.stringify(wires));
    return { ...ours, baseline: pythonCall('NumPy', 'wires', join(folder, 'wires.json')) };
  },
};

export const CASES: readonly Case[] = [
  unwrapping,
  manyEchoes,
  manyEchoFiles,
  waterAndFat,
  gramMatrix,
  biotSavart,
];
