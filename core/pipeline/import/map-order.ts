/** Which of several field maps is used. */
import { TURN } from '../../fieldmap/phase.ts';
import { acquisitionTimeS, marksOf, sequenceOf } from '../../formats/sidecar.ts';
import { asNumber, lookUp } from '../../formats/text.ts';
import { unique } from '../../lists.ts';
import { SAME_ACQUISITION_S, secondsApart, spanS } from './echoes.ts';
import { isDescribed, isEchoPlanar, isScannersMap } from './image-role.ts';
import { byAge, type FieldMapSet, type MapKind, type Series, type StudyImage } from './study.ts';

/** From the best to the worst. */
const KINDS: readonly MapKind[] = [
  'fieldMapping',
  'longEchoes',
  'successive',
  'epi',
  'filtered',
  'derived',
  'bare',
];

/** What each is, after "Series 12". */
export const KIND_WORDS: Readonly<Record<MapKind, string>> = {
  fieldMapping: 'is a field-mapping scan',
  longEchoes: 'is a susceptibility or T2* scan',
  successive: 'is made of separate scans',
  epi: 'is an EPI',
  filtered: 'has filtered phase',
  derived: 'was computed away from the scanner',
  bare: 'has no sidecar',
};

/** A scan made to map the field ends sooner, while there is still signal beside the sinuses. */
const LONG_ECHO_S = 0.02;
/** A person's field and a receiver's own phase never both stay within these. After a high-pass filter they do. */
const [FILTERED_HZ, FILTERED_RAD] = [4, 0.3];

const timesOf = ({ sidecar }: StudyImage): number[] =>
  [lookUp(sidecar, 'EchoTime')].flat().flatMap((timeS) => asNumber(timeS) ?? []);
const lastEchoS = ({ phases }: FieldMapSet): number => Math.max(0, ...phases.flatMap(timesOf));

function isFlat(set: FieldMapSet): boolean {
  const mostRad = Math.min(TURN * FILTERED_HZ * lastEchoS(set), FILTERED_RAD);
  return set.phases.every(({ role, voxels }) => role === 'phase' && (voxels?.slowPhaseRad ?? NaN) < mostRad);
}

/** A phantom can be shimmed as flat as a filter leaves it; then the map before it, of the same protocol, is not flat. */
function isFiltered(set: FieldMapSet, all: readonly FieldMapSet[]): boolean {
  const [first] = set.phases;
  const isRepeatOf = (other: FieldMapSet): boolean =>
    other.phases.length === set.phases.length &&
    lastEchoS(other) === lastEchoS(set) &&
    sequenceOf(other.phases[0]) === sequenceOf(first) &&
    !(secondsApart(other.phases[0], first) <= SAME_ACQUISITION_S);
  return isFlat(set) && !all.some((other) => isRepeatOf(other) && !isFlat(other));
}

/** A map that has no time of its own, or has that of a scan with phase, is someone's work on that scan. */
function isDerived(map: StudyImage, all: readonly FieldMapSet[]): boolean {
  if (map.role !== 'fieldMap') return false;
  const scans = all.flatMap(({ phases }) => phases).filter((other) => other !== map);
  const isOwn = (image: StudyImage): boolean =>
    image.role !== 'fieldMap' || isScannersMap(image, image.voxels?.look);
  return (
    !isOwn(map) &&
    (acquisitionTimeS(map) === undefined || scans.some((scan) => isOwn(scan) && secondsApart(scan, map) < 1))
  );
}

function kindOf(set: FieldMapSet, series: Series, all: readonly FieldMapSet[]): MapKind {
  const first = set.phases.at(0);
  // Of a faulty scan, only its time or its number can say that it is new.
  if (!first) return series.acquired === '' && !/^\d/.test(series.id) ? 'bare' : 'fieldMapping';
  if (!first.isRoleChosen && !isDescribed(first)) return 'bare';
  if (!first.isRoleChosen && isDerived(first, all)) return 'derived';
  if (isFiltered(set, all)) return 'filtered';
  if (isEchoPlanar(first)) return 'epi';
  if (spanS(set.phases) > SAME_ACQUISITION_S) return 'successive';
  const isSwi = /swi|swan/i.test([sequenceOf(first), ...marksOf(first, 'ImageType')].join());
  return isSwi || (set.phases.length > 2 && lastEchoS(set) > LONG_ECHO_S) ? 'longEchoes' : 'fieldMapping';
}

/** The latest study's maps first; among them the best kind, and of one kind the latest. */
export function inOrderOfUse(sets: readonly FieldMapSet[], all: readonly Series[]): FieldMapSet[] {
  const maps = sets
    .flatMap((set) =>
      all
        .filter(({ id }) => id === set.id)
        .map((series) => ({ set, series, kind: kindOf(set, series, sets) })),
    )
    .sort((a, b) => byAge(a.series, b.series, all));
  const isScan = ({ kind }: (typeof maps)[number]): boolean => kind !== 'derived' && kind !== 'bare';
  const studies = unique(maps.filter(isScan).map(({ series }) => series.study));
  const placeOf = (map: (typeof maps)[number]): number =>
    KINDS.length * (isScan(map) ? studies.indexOf(map.series.study) : studies.length) +
    KINDS.indexOf(map.kind);
  // Nothing says that a faulty map which is no scan is newer than a whole one.
  const isSpoilt = (map: (typeof maps)[number]): number =>
    Number(!isScan(map) && map.set.fault !== undefined);
  return maps
    .sort((a, b) => isSpoilt(a) - isSpoilt(b) || placeOf(a) - placeOf(b))
    .map(({ set, kind }) => ({ ...set, kind }));
}
