import type { Echo } from '../fieldmap/echo-fit.ts';
import { fatSignal } from '../fieldmap/fat/spectrum.ts';
import { TURN, wrap } from '../fieldmap/phase.ts';
import { affineFrom, invert, transform, type Vec3 } from '../image/affine.ts';
import { type Grid, mapVolume, sampleOn, type Volume } from '../image/volume.ts';
import { range } from '../lists.ts';
import { seededRandom } from '../random.ts';
import { encodeSeries, type ScannerState, type SimulatedSeries } from './dicom-writer.ts';
import { echoOf, PARTS, type Spins } from './echo.ts';
import type { Subject } from './head.ts';

export interface Acquisition {
  readonly grid: Grid;
  readonly echoTimesS: readonly number[];
  /** Of a voxel with a signal of 1, before it decays. */
  readonly snr: number;
  readonly seed: number;
  /** It sets fat's shift. By default, that of a Siemens 3 T. */
  readonly frequencyHz?: number;
}

const T2_STAR_S = 0.05;
/** In seconds since midnight. */
export const FIELD_MAP_START_S = 12 * 3600 + 60;

/** Axial slices about a centre, with the axes of DICOM: to the left, to the back and to the head. */
export function axialGrid(shape: Vec3, voxelMm: Vec3, centreMm: Vec3 = [0, 0, 0]): Grid {
  const stepMm = [-voxelMm[0], -voxelMm[1], voxelMm[2]];
  return {
    shape,
    affine: affineFrom((r, c) =>
      c === 3 ? centreMm[r] - (stepMm[r] * (shape[r] - 1)) / 2 : r === c ? stepMm[r] : 0,
    ),
  };
}

/** Gradient echoes of a subject, with decay, a receive phase that varies in space, and complex noise. */
export function acquireEchoes(subject: Subject, acquisition: Acquisition): Echo[] {
  const { grid, echoTimesS, snr, seed, frequencyHz = 123.2e6 } = acquisition;
  const random = seededRandom(seed);
  const receiveRad = sampleOn(grid, ([x, y, z]) => 0.8 + 0.02 * x - 0.015 * y + 1e-4 * z * z);
  const spins: Spins = {
    amplitude: sampleOn(grid, subject.signalAt),
    fieldHz: sampleOn(grid, subject.fieldHzAt),
    t2StarS: () => T2_STAR_S,
    startRad: (voxel) => receiveRad.data[voxel],
  };
  const fat = subject.fatFractionAt && sampleOn(grid, subject.fatFractionAt).data;
  const withFat = (timeS: number): Spins => {
    if (!fat) return spins;
    const [real, imaginary] = fatSignal(timeS, frequencyHz);
    return {
      ...spins,
      amplitude: mapVolume(
        spins.amplitude,
        (size, voxel) => size * Math.hypot(1 + fat[voxel] * (real - 1), fat[voxel] * imaginary),
      ),
      startRad: (voxel) =>
        receiveRad.data[voxel] + Math.atan2(fat[voxel] * imaginary, 1 + fat[voxel] * (real - 1)),
    };
  };
  return echoTimesS.map((timeS) => {
    const echo = echoOf(withFat(timeS), timeS, 1 / snr, random);
    return { timeS, magnitude: PARTS.magnitude(echo), phaseRad: PARTS.phase(echo) };
  });
}

const storedMagnitude = (magnitude: Volume): Volume =>
  mapVolume(magnitude, (value) => Math.min(4095, Math.round(2000 * value)));
const storedPhase = (phaseRad: Volume): Volume =>
  mapVolume(phaseRad, (value) => Math.round((wrap(value) / TURN + 0.5) * 4096) % 4096);

/** Interleaved, with `bands` slices at a time. */
function sliceTimesS(count: number, repetitionTimeS: number, bands = 1): number[] {
  const groups = count / bands;
  const order = [
    ...range(groups).filter((group) => group % 2 === 0),
    ...range(groups).filter((group) => group % 2 === 1),
  ];
  return range(count).map((slice) => (order.indexOf(slice % groups) * repetitionTimeS) / groups);
}

/**
 * A field-mapping scan as DICOM files: one series with the magnitudes, and the next with the phase difference of two
 * echoes, or the phase of each of more.
 */
export function fieldMapDicom(
  subject: Subject,
  acquisition: Acquisition,
  scanner: ScannerState,
  { startS = FIELD_MAP_START_S, number = 2 } = {},
): Map<string, Uint8Array> {
  const timing = { startS, number, sliceTimesS: sliceTimesS(acquisition.grid.shape[2], 0.6) };
  return encodeFieldMap(acquireEchoes(subject, acquisition), timing, scanner);
}

/** The same over time, one slice after another, of a subject who changes. Each slice shows the moment of its middle. */
export function fieldMapSeriesDicom(
  subjectAt: (timeS: number) => Subject,
  acquisition: Acquisition & { readonly volumeCount: number },
  scanner: ScannerState,
): Map<string, Uint8Array> {
  const { grid, seed, volumeCount } = acquisition;
  const lineS = 0.007;
  const sliceS = 2 * lineS * grid.shape[1];
  const toIndex = invert(grid.affine);
  return new Map(
    range(volumeCount).flatMap((volume) => {
      const startS = FIELD_MAP_START_S + volume * grid.shape[2] * sliceS;
      const sliceTimesS = range(grid.shape[2]).map((slice) => slice * sliceS);
      const subjects = sliceTimesS.map((timeS) => subjectAt(startS + timeS + sliceS / 2));
      const moving: Subject = {
        signalAt: subjects[0].signalAt,
        fieldHzAt: (positionMm) =>
          subjects[Math.round(transform(toIndex, positionMm)[2])].fieldHzAt(positionMm),
      };
      const echoes = acquireEchoes(moving, { ...acquisition, seed: seed + 1000 * volume });
      return [...encodeFieldMap(echoes, { startS, sliceTimesS, volume, number: 2 }, scanner, lineS)];
    }),
  );
}

export function encodeFieldMap(
  echoes: readonly Echo[],
  timing: Pick<SimulatedSeries, 'startS' | 'sliceTimesS' | 'volume' | 'number'>,
  scanner: ScannerState,
  repetitionTimeS = 0.6,
): Map<string, Uint8Array> {
  const isDifference = echoes.length === 2;
  const common = {
    description: 'simulated_field_map',
    sequence: {
      name: isDifference ? '*fm2d2r' : `*fl2d${echoes.length}`,
      kind: 'GR',
      repetitionTimeS,
      file: timing.volume === undefined ? undefined : '%CustomerSeq%\\gre_field_mapping_PMUlog',
    },
    echoTimesS: echoes.map(({ timeS }) => timeS),
    ...timing,
  } as const;
  const difference = (): Volume =>
    mapVolume(echoes[1].phaseRad, (phase, voxel) => phase - echoes[0].phaseRad.data[voxel]);
  const phases: [number, Volume][] = isDifference
    ? [[1, storedPhase(difference())]]
    : echoes.map(({ phaseRad }, echo) => [echo, storedPhase(phaseRad)]);
  const series: SimulatedSeries[] = [
    {
      ...common,
      part: 'M',
      images: new Map(echoes.map(({ magnitude }, echo) => [echo, storedMagnitude(magnitude)])),
    },
    { ...common, number: timing.number + 1, part: 'P', images: new Map(phases) },
  ];
  return new Map(series.flatMap((one) => [...encodeSeries(one, scanner)]));
}

/** One volume of an EPI as series 4, to shim for. It has neither distortion nor dropout. */
export function epiDicom(
  subject: Subject,
  acquisition: Acquisition,
  scanner: ScannerState,
  bands = 2,
): Map<string, Uint8Array> {
  const series: SimulatedSeries = {
    number: 4,
    description: 'simulated_epi',
    sequence: { name: 'epfid2d1', kind: 'EP', repetitionTimeS: 1.5 },
    part: 'M',
    echoTimesS: acquisition.echoTimesS,
    images: new Map([[0, storedMagnitude(acquireEchoes(subject, acquisition)[0].magnitude)]]),
    startS: 12 * 3600 + 180,
    sliceTimesS: sliceTimesS(acquisition.grid.shape[2], 1.5, bands),
  };
  return encodeSeries(series, scanner);
}
