import { InputError } from '../errors.ts';
import { computeFieldMaps, type FieldSource } from '../fieldmap/fieldmap.ts';
import { phaseInRadians } from '../fieldmap/phase.ts';
import type { Scan } from '../formats/scan.ts';
import { type Described, echoTimeS, type Sidecar } from '../formats/sidecar.ts';
import { meanVolume } from '../image/statistics.ts';
import { describeShape, sameGrid, type Volume } from '../image/volume.ts';
import type { ContentStore } from '../io/content-store.ts';
import { counted, inWords, range } from '../lists.ts';
import { type FieldStatistics, fieldStatistics } from '../shim/metrics.ts';
import type { Settings } from './settings.ts';
import { type FieldMapSet, findSeries, loadScan, type Study } from './study.ts';
import { readyMapHz } from './ready-map.ts';

export interface FieldMap extends Described {
  /** The id of its set in the study. */
  readonly id: string;
  /** NaN where there was too little signal to measure it. */
  readonly fieldHz: Volume;
  readonly magnitude: Volume;
  readonly echoTimesS: readonly number[];
  readonly measuredVoxels: number;
  readonly statistics: FieldStatistics;
  readonly warnings: readonly string[];
}

function chooseSet(study: Study, wanted: string | undefined): FieldMapSet {
  const refuse = (message: string): InputError => new InputError([message, ...study.warnings].join(' '));
  if (study.noFieldMap) throw refuse(study.noFieldMap);
  const id =
    wanted === undefined
      ? undefined
      : findSeries(
          study,
          wanted,
          study.fieldMaps.map((set) => set.id),
        ).id;
  const set =
    id === undefined
      ? study.fieldMaps[0]
      : (study.fieldMaps.find((one) => one.id === id) ??
        study.fieldMaps.find((one) => one.seriesIds.includes(id)));
  if (!set)
    throw new InputError(
      `Series ${id} is not part of a field map. Choose from ${inWords(study.fieldMaps.map((one) => one.id))}.`,
    );
  if (set.fault) throw refuse(set.fault);
  return set;
}

/** The time points of a field-mapping scan, from one phase difference or from a phase for each echo. */
export function fieldSources(
  phases: readonly Scan[],
  magnitudes: readonly Scan[],
): { timePoints: FieldSource[]; echoTimesS: number[] } {
  const [first] = phases;
  const frames = first.image.volumes.length;
  const stray =
    [...phases, ...magnitudes].find(({ image }) => !sameGrid(image, first.image)) ??
    phases.find(({ image }) => image.volumes.length !== frames);
  if (stray) {
    const describe = ({ name, image }: Scan): string =>
      `${name} (${describeShape(image)}, ${counted(image.volumes.length, 'volume')})`;
    throw new InputError(
      `${describe(stray)} does not have the voxels of ${describe(first)}. Use the images of one acquisition, whole.`,
    );
  }
  const echoTimesS =
    phases.length === 1
      ? ['EchoTime1', 'EchoTime2'].map((key) => echoTimeS(first, key))
      : phases.map((phase) => echoTimeS(phase));
  if (echoTimesS.some((timeS, echo) => echo > 0 && timeS <= echoTimesS[echo - 1])) {
    const times = inWords(echoTimesS.map((timeS) => +(1000 * timeS).toFixed(4)));
    throw new InputError(
      `The echo times of ${first.name} are ${times} ms; each must be later than the one before. Check the files and their sidecars.`,
    );
  }

  const radians = phases.map((phase) => phaseInRadians(phase));
  const magnitudeOf = (echo: number, frame: number): Volume => {
    const { volumes } = magnitudes[magnitudes.length === phases.length ? echo : 0].image;
    return volumes[Math.min(frame, volumes.length - 1)];
  };
  const timePoints = range(frames).map((frame): FieldSource => {
    if (phases.length === 1) {
      return {
        kind: 'phaseDifference',
        phaseRad: radians[0][frame],
        magnitude: magnitudeOf(0, frame),
        deltaTeS: echoTimesS[1] - echoTimesS[0],
      };
    }
    return {
      kind: 'multiEcho',
      echoes: echoTimesS.map((timeS, echo) => ({
        timeS,
        phaseRad: radians[echo][frame],
        magnitude: magnitudeOf(echo, frame),
      })),
    };
  });
  return { timePoints, echoTimesS };
}

export function fieldMapSidecar(firstPhase: Described, echoTimesS: readonly number[]): Sidecar {
  return {
    ...firstPhase.sidecar,
    ...Object.fromEntries(echoTimesS.map((timeS, echo) => [`EchoTime${echo + 1}`, timeS])),
    Units: 'Hz',
  };
}

/** Step 2: the field in Hz. */
export function makeFieldMap(study: Study, settings: Settings['fieldMap'], store: ContentStore): FieldMap {
  const set = chooseSet(study, settings.series);
  const [phases, magnitudes] = [set.phases, set.magnitudes].map((images) =>
    images.map((image) => loadScan(image, store)),
  );
  const warnings = [...study.warnings];
  if (settings.series === undefined && study.fieldMaps.length > 1) {
    warnings.push(`There are ${study.fieldMaps.length} field maps. The newest, series ${set.id}, is used.`);
  }

  const measure = (): { frames: Volume[]; echoTimesS: number[] } => {
    if (set.phases[0].role === 'fieldMap') {
      warnings.push(`Series ${set.id} is a ready-made map, and is used as it is.`);
      return {
        frames: readyMapHz(phases[0], {
          magnitude: meanVolume(magnitudes[0].image.volumes),
          threshold: settings.threshold,
        }),
        echoTimesS: [],
      };
    }
    const { timePoints, echoTimesS } = fieldSources(phases, magnitudes);
    return { frames: computeFieldMaps(timePoints, settings), echoTimesS };
  };
  const { frames, echoTimesS } = measure();
  if (frames.length > 1)
    warnings.push(`The field map has ${frames.length} time points. Their mean is shimmed.`);

  const fieldHz = meanVolume(frames);
  const measured = fieldHz.data.map((value) => (Number.isNaN(value) ? 0 : 1));
  const measuredVoxels = measured.reduce((count, one) => count + one, 0);
  if (measuredVoxels === 0)
    throw new InputError(
      `No voxel of series ${set.id} has enough signal to measure the field. Lower the signal threshold.`,
    );
  return {
    id: set.id,
    name: phases[0].name,
    sidecar: fieldMapSidecar(phases[0], echoTimesS),
    fieldHz,
    magnitude: meanVolume(magnitudes[0].image.volumes),
    echoTimesS,
    measuredVoxels,
    statistics: fieldStatistics(fieldHz.data, measured),
    warnings,
  };
}
