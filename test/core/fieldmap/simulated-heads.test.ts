import { expect, test } from 'vitest';
import { computeFieldMaps } from '../../../core/fieldmap/fieldmap.ts';
import { wrap } from '../../../core/fieldmap/phase.ts';
import { mapVolume, positionMm, sampleOn, voxelsOf } from '../../../core/image/volume.ts';
import { SIMULATED_HEAD } from '../../../core/simulate/head.ts';
import { acquireEchoes, axialGrid } from '../../../core/simulate/scan.ts';
import { expectClose, median } from '../../support/numbers.ts';
import { SHIM_ERROR, siemensFieldHz } from '../../support/phantoms.ts';

const WHOLE = axialGrid([56, 68, 44], [3, 3, 3], [0, 0, -4]);
/** Just above the nasal sinus, and through the ear canals. */
const slice = (zMm) => axialGrid([80, 100, 1], [2, 2, 2], [0, 0, zMm]);
const EVEN = [3, 7, 11, 15, 19, 23];
const UNEVEN = [2.5, 5, 9.5, 16, 25];

/** A readout phase with a constant, a ramp that wraps, and some curvature. */
const readoutRad = ([x, y]) => 0.7 + 0.035 * x + 4e-5 * y * y;

async function scan({ grid = WHOLE, timesMs, snr, offsetHz = 0, isBipolar, options }) {
  const subject = {
    ...SIMULATED_HEAD,
    fieldHzAt: (mm) => SIMULATED_HEAD.fieldHzAt(mm) + siemensFieldHz(SHIM_ERROR, mm) + offsetHz,
  };
  const echoes = acquireEchoes(subject, {
    grid,
    echoTimesS: timesMs.map((ms) => ms / 1000),
    snr,
    seed: Number(process.env.FAST_CHECK_SEED ?? 11),
  }).map((echo, n) =>
    isBipolar && n % 2 === 1
      ? {
          ...echo,
          phaseRad: mapVolume(echo.phaseRad, (rad, voxel) => wrap(rad + readoutRad(positionMm(grid, voxel)))),
        }
      : echo,
  );
  const [measured] = await computeFieldMaps([{ kind: 'multiEcho', echoes }], options);
  const [signal, truthHz] = [subject.signalAt, subject.fieldHzAt].map((at) => sampleOn(grid, at));
  const tissue = [...voxelsOf(mapVolume(signal, (value) => value - 0.3))];
  const errorAt = (voxel) => Math.abs(measured.fieldHz.data[voxel] - truthHz.data[voxel]);
  const wrapped = tissue.filter((voxel) => !(errorAt(voxel) < 500 / (timesMs[1] - timesMs[0])));
  return {
    ...measured,
    signal,
    tissue,
    errorAt,
    wrappedShare: wrapped.length / tissue.length,
    medianHz: median(tissue.map(errorAt)),
  };
}

test.for([
  ['even echoes at SNR 20', { timesMs: EVEN, snr: 20 }],
  ['uneven echoes at SNR 20', { timesMs: UNEVEN, snr: 20 }],
  ['three echoes at SNR 40', { timesMs: [3, 6, 14], snr: 40 }],
  ['uneven echoes, 300 Hz off resonance', { timesMs: UNEVEN, snr: 30, offsetHz: 300 }],
  ['a bipolar readout, detected', { timesMs: EVEN, snr: 20, isBipolar: true }],
  ['a bipolar readout, 80 Hz off resonance', { timesMs: EVEN, snr: 30, isBipolar: true, offsetHz: 80 }],
  ['a bipolar readout with uneven echoes', { timesMs: UNEVEN, snr: 30, isBipolar: true }],
  [
    'a bipolar readout of three echoes, named',
    { timesMs: [3, 7, 14], snr: 40, isBipolar: true, options: { readout: 'bipolar' } },
  ],
  ['slice by slice', { timesMs: UNEVEN, snr: 30, options: { bySlice: true } }],
  ['one slice above the sinus', { grid: slice(-26), timesMs: EVEN, snr: 20 }],
  ['one slice through the ears', { grid: slice(-40), timesMs: UNEVEN, snr: 25 }],
  ['one bipolar slice', { grid: slice(-26), timesMs: EVEN, snr: 30, isBipolar: true }],
])(
  '%s: under 0.1 percent of tissue is off by a wrap, and the median error is under 1 Hz',
  async ([, acquisition]) => {
    const { wrappedShare, medianHz, notices } = await scan(acquisition);
    expect(wrappedShare).toBeLessThan(0.001);
    expect(medianHz).toBeLessThan(1);
    expect(notices.length > 0).toBe(Boolean(acquisition.isBipolar && !acquisition.options));
  },
);

test('three bipolar echoes are queried, and two refused', async () => {
  expect((await scan({ timesMs: [3, 7, 11], snr: 40, isBipolar: true })).notices.join()).toContain(
    'If the readout was bipolar',
  );
  await expect(
    scan({ grid: slice(0), timesMs: [3, 7], snr: 40, options: { readout: 'bipolar' } }),
  ).rejects.toThrow('three echoes');
});

test.for([[[4.92, 7.38]], [UNEVEN]])(
  'with echoes at %j ms, the noise map predicts the errors, and air is unreliable but tissue is not',
  async ([timesMs]) => {
    const { tissue, signal, errorAt, noiseHz, unreliable, wrappedShare } = await scan({ timesMs, snr: 20 });
    const air = [...signal.data.keys()].filter(
      (voxel) => signal.data[voxel] === 0 && !Number.isNaN(unreliable.data[voxel]),
    );
    const shareUnreliable = (voxels) =>
      voxels.filter((voxel) => unreliable.data[voxel] === 1).length / voxels.length;
    expect(wrappedShare).toBeLessThan(0.001);
    // Half of a normal distribution lies within 0.6745 standard deviations.
    expectClose(median(tissue.map((voxel) => errorAt(voxel) / noiseHz.data[voxel])) / 0.6745, 1, 0.15);
    expect(shareUnreliable(air)).toBeGreaterThan(0.98);
    expect(shareUnreliable(tissue)).toBeLessThan(0.01);
  },
);
