import { hasGePhaseSign } from '../../coils/ge.ts';
import { findProfile, type ScannerProfile } from '../../coils/profile.ts';
import { InputError } from '../../errors.ts';
import { computeFieldMaps, type FieldSource, type MeasuredField } from '../../fieldmap/fieldmap.ts';
import type { Quality } from '../../fieldmap/quality.ts';
import { BUILT_IN_UNWRAPPERS, type Unwrapper } from '../../fieldmap/unwrappers.ts';
import { encodeResultGz } from '../../formats/nifti-result.ts';
import { type Described, vendorOf } from '../../formats/sidecar.ts';
import { meanVolume } from '../../image/statistics.ts';
import { finiteMask, mapVolume, maskWhere, type Volume, voxelsOf } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { type PreludeOptions, preludeUnwrapper } from '../../io/prelude.ts';
import { inWords } from '../../lists.ts';
import { noticeIf, noticesOf, type WithNotices, withNotices } from '../../notice.ts';
import { type FieldStatistics, fieldStatistics } from '../../shim/metrics.ts';
import { checkChoiceOfMap } from '../import/checks.ts';
import { type FieldMapSet, findSeries, loadScan, type Study } from '../import/study.ts';
import type { UnwrapperName } from '../settings/choices.ts';
import { isOfScan } from '../settings/one-scan.ts';
import type { Settings } from '../settings/schema.ts';
import { type FatInMap, fatInMap, waterFatOptions } from './fat.ts';
import { checkGrids, type FieldImages, fieldSources, inAxisOrderOf } from './phase-and-echo-times.ts';
import { checkKindOfScan, checkVoxels } from './plausibility.ts';
import { combinedSources } from './receive-channels.ts';
import { checkSign } from './sign-check.ts';
import { findSignal } from './signal.ts';
import { type AddedWraps, isocentreOf, withAddedWraps } from './wraps.ts';
import { type Subject, subjectOf } from './subject.ts';

export interface FieldMap extends Described, Quality, WithNotices {
  /** The id of its set in the study. */
  readonly id: string;
  /** Tells it from every other scan. Values in use are kept under it. */
  readonly scanKey: string;
  /** Its phase was inverted because it is GE's, and not by a profile or a setting. */
  readonly isGePhaseInverted?: boolean;
  /** The user's choices among the fields that fit its echoes. */
  readonly addedWraps?: readonly AddedWraps[];
  /** The profile that matches it. */
  readonly scanner?: ScannerProfile;
  /** NaN where there was too little signal to measure it. */
  readonly measuredHz: Volume;
  /** What is shimmed: the same, but also NaN where it is unreliable, unless those voxels are kept. */
  readonly fieldHz: Volume;
  /** Of a time series, each time point of `fieldHz`, which is their mean. */
  readonly frames?: readonly Volume[];
  readonly magnitude: Volume;
  /** Between the first two echoes, as scanned. A ready map has none. */
  readonly wrappedPhaseDeg?: Volume;
  /** 1 in the object. Given only where a plain threshold of the magnitude would lose dim tissue or take in air. */
  readonly tissue?: Volume;
  /** From 0 to 1, if water and fat were separated. */
  readonly fatFraction?: Volume;
  /** If they were not, and fat is out of phase. */
  readonly fatInMap?: FatInMap;
  readonly subject?: Subject;
  readonly echoTimesS: readonly number[];
  readonly measuredVoxels: number;
  readonly unreliableVoxels: number;
  /** Of `fieldHz`. */
  readonly statistics: FieldStatistics;
}

export function unwrapperNamed(name: UnwrapperName, options?: PreludeOptions): Unwrapper {
  return name === 'prelude' ? preludeUnwrapper(options) : BUILT_IN_UNWRAPPERS[name];
}

/** The quality maps of each time point, under names that start with `stem`. */
export function qualityFiles(stem: string, frames: readonly Quality[]): [string, Uint8Array][] {
  return [
    [`${stem}_noise.nii.gz`, encodeResultGz(frames.map(({ noiseHz }) => noiseHz))],
    [`${stem}_residual.nii.gz`, encodeResultGz(frames.map(({ residualRad }) => residualRad))],
    [
      `${stem}_unreliable.nii.gz`,
      encodeResultGz(frames.map(({ unreliable }) => maskWhere(unreliable, Boolean))),
    ],
  ];
}

/** None unless water and fat were separated. */
export function fatFractionFiles(
  stem: string,
  frames: readonly Pick<MeasuredField, 'fatFraction'>[],
): [string, Uint8Array][] {
  const fractions = frames.flatMap(({ fatFraction }) => fatFraction ?? []);
  return fractions.length > 0 ? [[`${stem}_fat_fraction.nii.gz`, encodeResultGz(fractions)]] : [];
}

function chooseSet(study: Study, wanted: string | undefined): FieldMapSet {
  const refuse = (...messages: string[]): InputError =>
    new InputError([...messages, ...study.warnings].join(' '));
  if (study.noFieldMap) throw refuse(study.noFieldMap);
  const ids = study.fieldMaps.map(({ id }) => id);
  const id = wanted === undefined ? ids[0] : findSeries(study, wanted, ids).id;
  const set =
    study.fieldMaps.find((one) => one.id === id) ?? study.fieldMaps.find((one) => one.seriesIds.includes(id));
  if (!set) throw new InputError(`Series ${id} is not part of a field map. Choose from ${inWords(ids)}.`);
  if (!set.fault) return set;
  const usable = study.fieldMaps.filter(({ fault }) => !fault).map((one) => one.id);
  throw refuse(
    set.fault,
    ...(usable.length > 0 ? [`Or choose another field map: series ${inWords(usable)}.`] : []),
  );
}

function imagesOf(set: FieldMapSet, store: ContentStore): FieldImages {
  const [scans, imaginaries, magnitudes] = [set.phases, set.imaginaries, set.magnitudes].map((images) =>
    images.map((image) => inAxisOrderOf(set.phases[0].grid, loadScan(image, store))),
  );
  const [{ role }] = set.phases;
  if (role !== 'real') {
    const kind = role === 'fieldMap' ? 'ready' : role === 'complex' ? role : 'phase';
    return { kind, scans, magnitudes, isDifference: role === 'phaseDifference' };
  }
  checkGrids({ scans: [...scans, ...imaginaries], magnitudes: [] });
  const joined = scans.map((scan, echo) => ({
    ...scan,
    image: { ...scan.image, imaginary: imaginaries[echo].image.volumes },
  }));
  return { kind: 'complex', scans: joined, magnitudes };
}

/** Over time, a voxel is unreliable if it ever is. */
function meanOverTime(frames: readonly MeasuredField[]): Omit<MeasuredField, 'notices' | 'codedNotices'> {
  const mean = (key: keyof Quality | 'fieldHz'): Volume => meanVolume(frames.map((frame) => frame[key]));
  return {
    fieldHz: mean('fieldHz'),
    noiseHz: mapVolume(mean('noiseHz'), (hz) => hz / Math.sqrt(frames.length)),
    residualRad: mean('residualRad'),
    unreliable: mapVolume(mean('unreliable'), Math.ceil),
  };
}

function wrappedPhaseOf(source: FieldSource, measuredHz: Volume): Volume {
  const [later, earlier] =
    source.kind === 'phaseDifference'
      ? [source.phaseRad]
      : [source.echoes[1].phaseRad, source.echoes[0].phaseRad];
  return mapVolume(measuredHz, (hz, voxel) => {
    const turns = (later.data[voxel] - (earlier?.data[voxel] ?? 0)) / (2 * Math.PI);
    return Number.isNaN(hz) ? NaN : 360 * (turns - Math.round(turns));
  });
}

/** Step 2: the field in Hz. */
export async function makeFieldMap(
  study: Study,
  settings: Settings['fieldMap'],
  store: ContentStore,
  { signal, preludePath }: PreludeOptions = {},
): Promise<FieldMap> {
  const set = chooseSet(study, settings.series);
  const scanner = findProfile(set.phases[0], settings.scanners);
  const images = imagesOf(set, store);
  const isGePhase = hasGePhaseSign(set.phases[0], images.kind === 'ready');
  // GE's ready maps have the field's own sign, whatever its phase does.
  const falls =
    vendorOf(set.phases[0]) === 'GE'
      ? isGePhase && (scanner?.invertsPhase ?? true)
      : Boolean(scanner?.invertsPhase);
  const isGePhaseInverted = isGePhase && scanner?.invertsPhase === undefined;
  const invertSign = settings.invertSign !== falls;
  const facts = {
    ...settings,
    invertSign,
    isSignKnown:
      isGePhase ||
      Object.values(scanner?.proved ?? {}).some((names) => names?.includes('f0')) ||
      scanner?.invertsPhase !== undefined,
  };
  const sources = combinedSources(set, (one) =>
    fieldSources(one === set ? images : imagesOf(one, store), facts),
  );
  const { masks, tissue, check: checkSignal } = findSignal(sources, images.kind, settings.threshold);
  const { name, hash: scanKey } = set.phases[0];
  const { patientPosition: PatientPosition } = settings;
  const sidecar = { ...sources.sidecar, ...(PatientPosition && { PatientPosition }) };
  const scan = { ...sources, name, sidecar };
  const computed = await computeFieldMaps(sources.timePoints, {
    ...settings,
    isocentreMm: isocentreOf({ name, sidecar }),
    masks,
    waterFat: waterFatOptions(scan, settings.fat ?? 'auto'),
    unwrapper: unwrapperNamed(settings.unwrapper, { signal, preludePath }),
  });
  const addedWraps = settings.addedWraps?.filter((added) => isOfScan(added, scanKey));
  const { frames, notices: ofWraps } = withAddedWraps(computed, scan, addedWraps);
  const { fieldHz: measuredHz, ...quality } = meanOverTime(frames);
  const isLeftOut = (voxel: number): boolean =>
    !settings.keepUnreliable && quality.unreliable.data[voxel] > 0;
  const fieldHz = mapVolume(measuredHz, (hz, voxel) => (isLeftOut(voxel) ? NaN : hz));
  const usable = finiteMask(fieldHz);
  if (!usable.data.includes(1))
    throw new InputError(
      `No voxel of series ${set.id} has enough signal to measure the field reliably. Check that it is a field map, or lower the signal threshold.`,
    );

  const magnitude = meanVolume(sources.magnitudes);
  const fat = frames[0].fatFraction
    ? { fatFraction: meanVolume(frames.flatMap(({ fatFraction }) => fatFraction ?? [])) }
    : { fatInMap: fatInMap(scan, measuredHz, quality.noiseHz) };
  return {
    ...quality,
    ...fat,
    subject: subjectOf({ ...scan, ...fat, fieldHz, magnitude }),
    id: set.id,
    scanKey,
    scanner,
    isGePhaseInverted,
    addedWraps,
    name,
    sidecar,
    measuredHz,
    fieldHz,
    frames:
      frames.length > 1
        ? frames.map((frame) => mapVolume(frame.fieldHz, (hz, voxel) => (usable.data[voxel] ? hz : NaN)))
        : undefined,
    magnitude,
    wrappedPhaseDeg: images.kind === 'ready' ? undefined : wrappedPhaseOf(sources.timePoints[0], measuredHz),
    tissue,
    echoTimesS: sources.echoTimesS,
    measuredVoxels: voxelsOf(finiteMask(measuredHz)).length,
    unreliableVoxels: voxelsOf(quality.unreliable).length,
    statistics: fieldStatistics(fieldHz.data, usable.data),
    ...withNotices(
      noticesOf(study),
      checkChoiceOfMap(study, set.id, settings.series !== undefined),
      checkKindOfScan(set),
      checkVoxels(images, sources, settings.mapUnit !== undefined),
      sources.notices,
      checkSignal(usable),
      noticeIf(
        isGePhaseInverted && invertSign,
        'ge-phase-inverted',
        "GE's exported phase falls as the field rises, so it is inverted.",
      ),
      frames.flatMap(({ codedNotices }) => codedNotices),
      ofWraps,
      checkSign({ name, fieldHz }, magnitude),
    ),
  };
}
