/** From the images of a field-mapping scan, in whatever form they came, to phases in radians with their echo times. */
import { isFromGePhase } from '../../coils/ge.ts';
import { InputError } from '../../errors.ts';
import type { FieldSource } from '../../fieldmap/fieldmap.ts';
import { phaseInRadians, type PhaseRange, TURN } from '../../fieldmap/phase.ts';
import type { Scan } from '../../formats/scan.ts';
import {
  type Described,
  echoTimeS,
  numberOf,
  numbersOf,
  plausibleEchoTimeS,
  type Sidecar,
  vendorOf,
  withoutPatient,
} from '../../formats/sidecar.ts';
import { lookUp } from '../../formats/text.ts';
import { sameVoxels } from '../../image/axis-order.ts';
import { resample } from '../../image/resample.ts';
import { seriesExtent } from '../../image/statistics.ts';
import { describeShape, type Grid, gridOf, mapVolume, sameGrid, type Volume } from '../../image/volume.ts';
import { counted, inWords, range, sum } from '../../lists.ts';
import { type Notice, notice, noticeIf, type Notify, type WithNotices, withNotices } from '../../notice.ts';
import type { MapUnit } from '../settings/choices.ts';
import { phaseRangeOf } from './phase-scale.ts';
import { readyMapHz } from './ready-map.ts';
import { retuned, retuningOf } from './retuning.ts';
import { wrapHzOf } from './wraps.ts';

export interface FieldImages {
  /** `phase` and `complex` are an image for each echo, one of their difference, or one with the echoes as its volumes. */
  readonly kind: 'phase' | 'complex' | 'ready';
  readonly scans: readonly Scan[];
  /** One, or one for each echo. Complex images need none. */
  readonly magnitudes: readonly Scan[];
  /** A single image is a difference, even if it has as many volumes as there are echo times. */
  readonly isDifference?: boolean;
}

/** What the user supplies where the files are silent or wrong. */
export interface PhaseFacts {
  readonly echoTimesS?: readonly number[];
  /** `radians` accepts nothing else. By default, the scale is detected. */
  readonly phaseRange?: PhaseRange | 'radians';
  /** Of a ready map. */
  readonly mapUnit?: MapUnit;
  /** For a scanner whose phase falls as the field rises. */
  readonly invertSign?: boolean;
  /** The scanner's profile states its sign. */
  readonly isSignKnown?: boolean;
}

export interface FieldSources extends WithNotices {
  readonly timePoints: readonly FieldSource[];
  /** Of the first echo, at each time point. */
  readonly magnitudes: readonly Volume[];
  /** None for a ready map that does not state them. */
  readonly echoTimesS: readonly number[];
  /** For the finished map. */
  readonly sidecar: Sidecar;
}

/** A scan on a grid that holds the same voxels in another order. Any other is left as it is. */
export function inAxisOrderOf(grid: Grid, scan: Scan): Scan {
  const { image } = scan;
  if (sameGrid(image, grid) || !sameVoxels(image, grid)) return scan;
  const [volumes = [], imaginary] = [image.volumes, image.imaginary].map((parts) =>
    parts?.map((volume) => resample(volume, grid, 'nearest')),
  );
  return { ...scan, image: { ...image, ...gridOf(grid), volumes, imaginary, axes: {} } };
}

/** With every image in the axis order of the first. */
function aligned(images: FieldImages): FieldImages {
  const [scans, magnitudes] = [images.scans, images.magnitudes].map((some) =>
    some.map((scan) => inAxisOrderOf(images.scans[0].image, scan)),
  );
  return { ...images, scans, magnitudes };
}

export function fieldSources(given: FieldImages, facts: PhaseFacts = {}): FieldSources {
  const images = aligned(given);
  const [first] = images.scans;
  checkGrids(images);
  const notices =
    images.kind === 'ready'
      ? []
      : [...checkFinite([...images.scans, ...images.magnitudes]), ...checkPhaseSign(first, facts)];

  const { timePoints, echoTimesS, tuning } = (images.kind === 'ready' ? fromReadyMap : fromPhase)(
    images,
    facts,
    (told) => notices.push(told),
  );
  const times = Object.fromEntries(echoTimesS.map((timeS, echo) => [`EchoTime${echo + 1}`, timeS]));
  return {
    timePoints,
    magnitudes: timePoints.map(
      (source) => (source.kind === 'multiEcho' ? source.echoes[0] : source).magnitude,
    ),
    echoTimesS,
    sidecar: {
      ...withoutPatient(first.sidecar),
      ...times,
      ...tuning,
      Units: 'Hz',
      ...phaseSignOf(images, facts),
    },
    ...withNotices(notices),
  };
}

/** The signs of Siemens' and Philips' phase are confirmed on real heads. See docs/validation.md. */
function checkPhaseSign(scan: Scan, { invertSign, isSignKnown }: PhaseFacts): Notice[] {
  const vendor = vendorOf(scan);
  if (vendor === 'GE')
    return noticeIf(
      !invertSign && !isSignKnown,
      'ge-phase-as-exported',
      `GE's exported phase falls as the field rises, so the map of ${scan.name} has the opposite sign to the field, as in Shimming Toolbox. For the field itself, invert the sign.`,
    );
  return noticeIf(
    vendor !== 'Siemens' && vendor !== 'Philips' && !invertSign && !isSignKnown,
    'phase-sign-unverified',
    `The phase of ${scan.name} is taken to grow with the field, which is unverified for this make of scanner. If a shim doubles the error, invert the sign.`,
  );
}

/** A map from GE's phase records its sign, since the console's axes and Shimming Toolbox's each need another. */
function phaseSignOf({ kind, scans: [scan] }: FieldImages, { invertSign = false }: PhaseFacts): Sidecar {
  if (vendorOf(scan) !== 'GE') return {};
  if (kind !== 'ready') return { PhaseInverted: invertSign };
  return invertSign && isFromGePhase(scan)
    ? { PhaseInverted: lookUp(scan.sidecar, 'PhaseInverted') !== true }
    : {};
}

function countNonFinite(values: Float32Array): number {
  let count = 0;
  for (let voxel = 0; voxel < values.length; voxel++) if (!Number.isFinite(values[voxel])) count++;
  return count;
}

export function checkFinite(scans: readonly Scan[]): Notice[] {
  return scans.flatMap(({ name, image }) => {
    const count = sum(image.volumes.map(({ data }) => countNonFinite(data)));
    return noticeIf(
      count > 0,
      'non-finite-values',
      `${name} has ${counted(count, 'value')} of NaN or infinity, which ${count > 1 ? 'are' : 'is'} left out.`,
    );
  });
}

export function checkGrids({ scans, magnitudes }: Pick<FieldImages, 'scans' | 'magnitudes'>): void {
  const [first] = scans;
  const frames = first.image.volumes.length;
  const stray =
    [...scans, ...magnitudes].find(({ image }) => !sameGrid(image, first.image)) ??
    scans.find(({ image }) => image.volumes.length !== frames) ??
    magnitudes.find(({ image }) => image.volumes.length > 1 && image.volumes.length < frames);
  if (!stray) return;
  const describe = ({ name, image }: Scan): string =>
    `${name} (${describeShape(image)}, ${counted(image.volumes.length, 'volume')})`;
  throw new InputError(
    `${describe(stray)} is not on the grid of ${describe(first)}: their size or position differs. Use the images of one acquisition, whole.`,
  );
}

type Reader = (
  images: FieldImages,
  facts: PhaseFacts,
  notify: Notify,
) => Pick<FieldSources, 'timePoints' | 'echoTimesS'> & { readonly tuning?: Sidecar };

const frameOf = (volumes: readonly Volume[], frame: number): Volume =>
  volumes[Math.min(frame, volumes.length - 1)];

function checkedTimes(timesS: readonly number[], count: number, { name }: Described): readonly number[] {
  const listed = `${inWords(timesS.map((timeS) => +(1000 * timeS).toFixed(4)))} ms`;
  if (timesS.length !== count)
    throw new InputError(
      `${name} needs ${counted(count, 'echo time')}, and was given ${listed}. Give one for each echo.`,
    );
  if (timesS.some((timeS, echo) => echo > 0 && timeS <= timesS[echo - 1]))
    throw new InputError(
      `The echo times of ${name} are ${listed}; each must be later than the one before. Check the files, their order and their sidecars.`,
    );
  return timesS.map((timeS) => plausibleEchoTimeS(timeS, `An echo time of ${name}`));
}

/** The two times of a difference. Where it does not state them, the magnitudes of its two echoes do. */
function differenceTimes({ scans: [phase], magnitudes }: FieldImages): number[] {
  if (numberOf(phase, 'EchoTime1') !== undefined)
    return ['EchoTime1', 'EchoTime2'].map((key) => echoTimeS(phase, key));
  if (magnitudes.length === 2) return magnitudes.map((magnitude) => echoTimeS(magnitude));
  const frames = phase.image.volumes.length;
  throw new InputError(
    `${phase.name} has no EchoTime1 and EchoTime2, without which phase cannot become Hz. Give the echo times in ms (--echo-times): ` +
      `two for a phase difference${frames > 1 ? `, or ${frames} if its volumes are echoes` : ''}.`,
  );
}

const fromPhase: Reader = (images, facts, notify) => {
  const { kind, scans } = images;
  const [first] = scans;
  const sign = facts.invertSign ? -1 : 1;
  const polar = (scan: Scan, part: (real: number, imaginary: number) => number): Volume[] =>
    scan.image.volumes.map((volume, n) => {
      const imaginary = scan.image.imaginary?.[n].data;
      return mapVolume(volume, (real, voxel) => part(real, imaginary?.[voxel] ?? 0));
    });
  let statedS = facts.echoTimesS;
  const listedS = statedS ?? numbersOf(first, 'EchoTime') ?? [];
  const hasEchoesAsVolumes =
    scans.length === 1 &&
    !images.isDifference &&
    listedS.length > 1 &&
    listedS.length === first.image.volumes.length;
  const isDifference = scans.length === 1 && !hasEchoesAsVolumes;
  let phases = scans.map((scan) => {
    if (kind === 'complex') return polar(scan, (real, imaginary) => Math.atan2(sign * imaginary, real));
    const difference = isDifference ? { magnitude: images.magnitudes.at(0)?.image.volumes[0] } : undefined;
    const [low, high] = phaseRangeOf(scan, facts.phaseRange, notify, difference);
    if (low === -Math.PI && high === Math.PI && !facts.invertSign) return [...scan.image.volumes];
    return scan.image.volumes.map((volume) =>
      phaseInRadians(volume, facts.invertSign ? [high, low] : [low, high]),
    );
  });
  let magnitudes =
    kind === 'complex'
      ? scans.map((scan) => polar(scan, Math.hypot))
      : images.magnitudes.map(({ image }) => image.volumes);
  if (magnitudes.length === 0) magnitudes = [[mapVolume(phases[0][0], () => 1)]];

  if (hasEchoesAsVolumes) {
    [phases, magnitudes] = [phases, magnitudes].map(([volumes]) => volumes.map((volume) => [volume]));
    statedS = listedS;
  }
  statedS ??= phases.length === 1 ? differenceTimes(images) : scans.map((scan) => echoTimeS(scan));
  const echoTimesS = checkedTimes(statedS, Math.max(2, phases.length), first);

  const retuning = retuningOf(scans);
  if (retuning) {
    // GE's phase, left as it was exported, falls with the field and so rises with the scanner's frequency.
    const sense = vendorOf(first) === 'GE' && !facts.invertSign && !facts.isSignKnown ? -1 : 1;
    phases = phases.map((frames, echo) =>
      frames.map((frame) => retuned(frame, sense * retuning.offsetsHz[echo], echoTimesS[echo])),
    );
    notify(
      notice(
        'echoes-retuned',
        `The scanner's frequency changed by ${inWords(retuning.offsetsHz.filter(Boolean))} Hz between the echoes. That is taken out, so the map is about the first scan's frequency.`,
      ),
    );
  }

  const magnitudeOf = (echo: number, frame: number): Volume =>
    frameOf(magnitudes[magnitudes.length === phases.length ? echo : 0], frame);
  const timePoints = range(phases[0].length).map((frame): FieldSource =>
    phases.length === 1
      ? {
          kind: 'phaseDifference',
          phaseRad: phases[0][frame],
          magnitude: magnitudeOf(0, frame),
          deltaTeS: echoTimesS[1] - echoTimesS[0],
        }
      : {
          kind: 'multiEcho',
          echoes: echoTimesS.map((timeS, echo) => ({
            timeS,
            phaseRad: phases[echo][frame],
            magnitude: magnitudeOf(echo, frame),
          })),
        },
  );
  return { timePoints, echoTimesS, tuning: retuning && { ImagingFrequency: retuning.frequencyHz / 1e6 } };
};

/** A map that stays within ±1/(2ΔTE) may hold wraps, and is unwrapped as the phase difference that it came from. */
const fromReadyMap: Reader = ({ scans: [scan], magnitudes }, facts, notify) => {
  const frames = readyMapHz(scan, facts.mapUnit);
  const stated = facts.echoTimesS ?? ['EchoTime1', 'EchoTime2'].flatMap((key) => numberOf(scan, key) ?? []);
  const echoTimesS = facts.echoTimesS || stated.length === 2 ? checkedTimes(stated, 2, scan) : [];
  const { min, max } = seriesExtent(frames);
  const largestHz = Math.max(-min, max, 1);
  const wrapHz = echoTimesS.length > 0 ? 1 / (echoTimesS[1] - echoTimesS[0]) : wrapHzOf(scan);
  const mayWrap = wrapHz !== undefined && largestHz < 0.505 * wrapHz;
  if (!mayWrap)
    notify(
      wrapHz
        ? notice('ready-map-as-is', `The ready-made map of ${scan.name} is used as it is.`)
        : notice(
            'ready-map-no-echo-times',
            `The ready-made map of ${scan.name} is used as it is, since it has no echo times. If it shows wraps, give them.`,
          ),
    );
  // Over so short a time no two voxels are half a turn apart, so none counts as a jump.
  const deltaTeS = mayWrap ? 1 / wrapHz : 0.2 / largestHz;
  const timePoints = frames.map((fieldHz, frame): FieldSource => ({
    kind: 'phaseDifference',
    phaseRad: mapVolume(fieldHz, (hz) => (facts.invertSign ? -1 : 1) * TURN * hz * deltaTeS),
    magnitude:
      magnitudes.length > 0
        ? frameOf(magnitudes[0].image.volumes, frame)
        : mapVolume(fieldHz, (hz) => Number(!Number.isNaN(hz))),
    deltaTeS,
    isUnwrapped: !mayWrap,
  }));
  return { timePoints, echoTimesS };
};
