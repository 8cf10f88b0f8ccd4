import { expect, test } from 'vitest';
import { wrap } from '../../../../core/fieldmap/phase.ts';
import { combineChannels } from '../../../../core/fieldmap/signal/channels.ts';
import { mapVolume, sampleOn } from '../../../../core/image/volume.ts';
import { range } from '../../../../core/lists.ts';
import { encodeFieldMap } from '../../../../core/simulate/scan.ts';
import { inFolder, retagged } from '../../../support/dicom.ts';
import { niftiFiles, plantedHz } from '../../../support/nifti-scans.ts';
import { SCANNER } from '../../../support/phantoms.ts';
import { errorHz, filesOf, GRID, mapped, OBJECT, received, TIMES_S } from '../../../support/received.ts';

/** Four loops around the object, each of which sees little of its far side. */
const array = (scan = {}) =>
  range(4).map((channel) => {
    const [u, v] = [Math.cos, Math.sin].map((wave) => wave((channel * Math.PI) / 2));
    return received({
      snrAt: ([x, y]) => 200 * Math.exp(-((x - 90 * u) ** 2 + (y - 90 * v) ** 2) / 5000),
      receiverRadAt: ([x, y]) => 2 * channel + 0.02 * (x * v - y * u),
      seed: channel + 1,
      ...scan,
    });
  });
const CHANNELS = array();

const asVolumes = (scans) =>
  scans[0].map(({ timeS }, echo) => ({
    timeS,
    magnitude: scans.map((echoes) => echoes[echo].magnitude),
    phase: scans.map((echoes) => echoes[echo].phase),
  }));
const asFiles = (channels, sidecarOf = (n) => ({ CoilString: `H${n}` })) =>
  channels.flatMap((echoes, n) => filesOf(echoes, `gre_cH${n}`, sidecarOf(n)));

const asDifferences = (channels) =>
  channels.flatMap(([first, second], n) => [
    ...niftiFiles(`sub-1_coil-${n}_magnitude1`, first.magnitude, { EchoTime: TIMES_S[0] }),
    ...niftiFiles(
      `sub-1_coil-${n}_phasediff`,
      mapVolume(second.phase, (rad, voxel) => wrap(rad - first.phase.data[voxel])),
      { EchoTime1: TIMES_S[0], EchoTime2: TIMES_S[1] },
    ),
  ]);

function asDicom(channels) {
  return channels.flatMap((echoes, n) => {
    const scan = echoes.map(({ timeS, magnitude, phase }) => ({
      timeS,
      magnitude: mapVolume(magnitude, (value) => value / 200),
      phaseRad: phase,
    }));
    const files = encodeFieldMap(
      scan,
      { startS: 36_000, number: 2, sliceTimesS: range(14).map(() => 0) },
      SCANNER,
    );
    return inFolder(
      `${n}`,
      retagged(files, (_, dict) => ({
        '00080018': ['UI', `${dict['00080018'].Value[0]}.${n + 1}`],
        '00200013': ['IS', dict['00200013'].Value[0] + 100 * n],
        '00510010': ['LO', 'SIEMENS MR HEADER'],
        '0051100F': ['LO', `H${n + 1}`],
      })),
    );
  });
}

const THREE_ECHOES = { timesS: [...TIMES_S, 0.01] };

test.for([
  ['files', () => asFiles(CHANNELS)],
  ['files that only their names tell apart', () => asFiles(CHANNELS, () => ({}))],
  [
    'files beside a combined scan',
    () => [...asFiles(CHANNELS), ...filesOf(received(), 'gre', { CoilString: 'HEA;HEP' })],
  ],
  ['phase differences', () => asDifferences(CHANNELS)],
  ['volumes', () => filesOf(asVolumes(CHANNELS))],
  ['volumes of three echoes', () => filesOf(asVolumes(array(THREE_ECHOES)))],
  ['volumes whose phases were matched', () => filesOf(asVolumes(array({ receiverRadAt: () => 0 })))],
  ['DICOM', () => asDicom(array(THREE_ECHOES))],
])('receive channels as %s give the field of the whole object', async ([, files]) => {
  const map = await mapped(files());

  expect(map.codes).toContain('channels-combined');
  expect(map.frames).toBeUndefined();
  expect(errorHz(map)).toBeLessThan(1.5);
  expect(map.measuredVoxels / OBJECT.length).toBeCloseTo(1, 2);
});

test('a channel that lacks an image is refused by name', async () => {
  const files = asFiles(CHANNELS).filter(([name]) => !name.startsWith('gre_cH2_e2_ph'));

  await expect(mapped(files)).rejects.toThrow('images of cH2 are missing');
});

const textured = ([x, y]) => 60 + 20 * Math.sin(x / 9) * Math.cos(y / 7);

test.for([
  ['noise alone', () => ({ snrAt: () => 10 })],
  ['a breath', (n) => ({ fieldHzAt: (mm) => plantedHz(mm) + n * (10 + 0.5 * mm[2]) })],
  ['a step of the shim', (n) => ({ fieldHzAt: (mm) => plantedHz(mm) + 0.9 * n * mm[0] })],
  ['movement', (n) => ({ snrAt: ([x, y]) => textured([x + 8 * n, y]) })],
  ['saturation and a drifting phase', (n) => ({ snrAt: () => 90 / (n + 1), receiverRadAt: () => n })],
])('volumes that differ by %s stay time points', async ([, scanAt]) => {
  const map = await mapped(filesOf(asVolumes(range(3).map((n) => received({ seed: n + 1, ...scanAt(n) })))));

  expect(map.frames).toHaveLength(3);
  expect(map.codes).not.toContain('channels-combined');
});

test('combining keeps the phase and the decay between echoes, where they lie on no line', () => {
  const signal = [
    [0.2, 0.4],
    [1, 2.9],
    [0.6, -1.1],
  ];
  const even = (value) => sampleOn({ ...GRID, shape: [1, 1, 1] }, () => value);
  const channels = [
    [3, 1],
    [4, -2],
  ].map(([gain, offsetRad]) => ({
    kind: 'multiEcho',
    echoes: signal.map(([size, rad], n) => ({
      timeS: n,
      magnitude: even(gain * size),
      phaseRad: even(rad + offsetRad),
    })),
  }));

  const { echoes } = combineChannels(channels);

  signal.forEach(([size, rad], n) => {
    expect(echoes[n].magnitude.data[0]).toBeCloseTo(5 * size, 5);
    expect(echoes[n].phaseRad.data[0]).toBeCloseTo(rad - signal[0][1], 5);
  });
});
