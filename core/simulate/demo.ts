import { basisOf } from '../coils/bases.ts';
import { HZ_PER_MICROTESLA } from '../coils/harmonics.ts';
import { BUILT_IN_SCANNERS, unitsPerCount } from '../coils/profile.ts';
import { transform, type Vec3 } from '../image/affine.ts';
import type { Grid } from '../image/volume.ts';
import { simulatedLog, simulatedNeck, simulatedPressure } from './breathing.ts';
import { SIMULATED_HEAD, type Subject } from './head.ts';
import { axialGrid, epiDicom, FIELD_MAP_START_S, fieldMapDicom, fieldMapSeriesDicom } from './scan.ts';
import { SIMULATED_TORSO } from './torso.ts';
import { simulatedSarFile, turboFlashDicom } from './transmit-array.ts';

const SCANNER = { frequencyHz: 123_201_350, shimCounts: [840, -5200, -3100, 420, -160, 90, -40, 60] };

/** What a poor shim leaves: an offset, gradients of some µT/m and second-order terms of some hundred µT/m². */
function shimErrorHz([x, y, z]: Vec3): number {
  const microtesla =
    (9 * x - 14 * y + 18 * z) / 1e3 +
    (520 * (z * z - (x * x + y * y) / 2) + 260 * z * y - 120 * (x * x - y * y)) / 1e6;
  return 30 + HZ_PER_MICROTESLA * microtesla;
}

const HEAD: Subject = {
  ...SIMULATED_HEAD,
  fieldHzAt: (positionMm) => SIMULATED_HEAD.fieldHzAt(positionMm) + shimErrorHz(positionMm),
};

const HEAD_FIELD_MAP = {
  grid: axialGrid([72, 84, 48], [2.5, 2.5, 3], [0, 0, -2]),
  echoTimesS: [0.00492, 0.00738],
  snr: 100,
  seed: 1,
};

/**
 * The same head's field map once more, as series `number` and the next.
 *
 * @param values f0, then X to XY, in the console's units
 */
export function headDemoRescan(
  [frequencyHz, ...shims]: readonly number[],
  number: number,
): Map<string, Uint8Array> {
  const scales = unitsPerCount(
    'Siemens',
    BUILT_IN_SCANNERS.find(({ id }) => id === 'ShimDesk_Simulator_1'),
  ).map((scale = 1) => scale);
  const scanner = {
    frequencyHz: Math.round(frequencyHz),
    shimCounts: shims.map((value, n) => Math.round(value / scales[n])),
  };
  const changes = [
    scanner.frequencyHz - SCANNER.frequencyHz,
    ...scales.map((scale, n) => scale * (scanner.shimCounts[n] - SCANNER.shimCounts[n])),
  ];
  const { channels, shimFromMagnet } = basisOf('Siemens');
  const fieldHzAt = (positionMm: Vec3): number => {
    const [u, v, w] = transform(shimFromMagnet, positionMm);
    return changes.reduce(
      (hz, change, n) => hz + change * channels[n].at(u, v, w),
      HEAD.fieldHzAt(positionMm),
    );
  };
  return fieldMapDicom({ ...HEAD, fieldHzAt }, { ...HEAD_FIELD_MAP, seed: number }, scanner, {
    number,
    startS: FIELD_MAP_START_S + 60 * number,
  });
}

/** DICOM files, by name: a field map and an EPI of a simulated, poorly shimmed head. */
export function headDemo(): Map<string, Uint8Array> {
  const epi = {
    grid: axialGrid([64, 70, 30], [3, 3, 3.5], [0, 0, 8]),
    echoTimesS: [0.03],
    snr: 100,
    seed: 2,
  };
  return new Map([...fieldMapDicom(HEAD, HEAD_FIELD_MAP, SCANNER), ...epiDicom(HEAD, epi, SCANNER)]);
}

/** A field map of an abdomen with fat, from three echoes. */
export function torsoDemo(): Map<string, Uint8Array> {
  const torso: Subject = {
    ...SIMULATED_TORSO,
    fieldHzAt: (positionMm) => SIMULATED_TORSO.fieldHzAt(positionMm) + shimErrorHz(positionMm) / 2,
  };
  const scan = {
    grid: axialGrid([92, 64, 28], [4, 4, 6]),
    echoTimesS: [0.002, 0.003, 0.004],
    snr: 60,
    seed: 5,
  };
  return fieldMapDicom(torso, scan, SCANNER);
}

/** Field maps of a breathing neck, its respiratory log, whose clock is 200 ms out, and an EPI to shim for. */
export function breathingDemo(): Map<string, Uint8Array | string> {
  const grid: Grid = {
    shape: [40, 52, 3],
    affine: [
      [0, 0, 8, -8],
      [-3, 0, 0, 58.5],
      [0, -3, 0, 76.5],
    ],
  };
  const series = { grid, echoTimesS: [0.00246, 0.00492], snr: 150, seed: 3, volumeCount: 16 };
  const epi = { grid: axialGrid([48, 48, 16], [2.5, 2.5, 7]), echoTimesS: [0.03], snr: 100, seed: 4 };
  return new Map<string, Uint8Array | string>([
    ...fieldMapSeriesDicom((timeS) => simulatedNeck(simulatedPressure(timeS)), series, SCANNER),
    ...epiDicom(simulatedNeck(2000), epi, SCANNER, 1),
    ['simulated.resp', simulatedLog(FIELD_MAP_START_S - 5, 45, 0.2)],
  ]);
}

/** The maps of eight transmit channels in a head, and the coil's SAR file. */
export function transmitDemo(): Map<string, Uint8Array> {
  const maps = turboFlashDicom(axialGrid([48, 56, 7], [3.5, 3.5, 8], [0, 0, 15]), {
    ...SCANNER,
    frequencyHz: 297_200_000,
  });
  return maps.set('SarDataUser.mat', simulatedSarFile());
}
