import { marksOf, sequenceOf, textOf } from '../../formats/sidecar.ts';
import { describeShape } from '../../image/volume.ts';
import { unique } from '../../lists.ts';
import { type Notice, notice, noticeIf } from '../../notice.ts';
import { FIELD_ROLES } from '../settings/choices.ts';
import { isFieldMappingSequence, secondsApart } from './echoes.ts';
import { KIND_WORDS } from './map-order.ts';
import { byAge, echoTimeOf, type FieldMapSet, type Series, type Study, type StudyImage } from './study.ts';

/** Whether the field map that is used is the one that the operator means. */
export function checkChoiceOfMap(study: Study, id: string, isChosen: boolean): Notice[] {
  const used = study.fieldMaps.find((map) => map.id === id);
  // A stray NIfTI file, such as a mask or a copy, belongs to no study and is no cause for alarm.
  const isScan = (map: FieldMapSet): boolean =>
    map === used || (map.kind !== 'bare' && map.kind !== 'derived');
  const scans = study.series.filter(
    (series) =>
      (series.acquired !== '' && !series.images.some(({ copyOf }) => copyOf)) ||
      study.fieldMaps.some((map) => map.id === series.id && isScan(map)),
  );
  return [
    ...(used && !isChosen ? [...checkSeveralMaps(study, used), ...checkLaterAttempt(study, used)] : []),
    ...noticeIf(
      unique(scans.map((series) => series.study)).length > 1,
      isChosen ? 'other-patients-present' : 'several-patients',
      `The scans are of several patients or studies. Make sure that series ${id} is of the person in the magnet.`,
    ),
  ];
}

function checkSeveralMaps({ fieldMaps, series: all }: Study, used: FieldMapSet): Notice[] {
  const usable = fieldMaps.filter(({ fault }) => !fault);
  const seriesOf = (map: FieldMapSet): Series => all.filter(({ id }) => id === map.id)[0];
  const [newest = used] = usable.toSorted((a, b) => byAge(seriesOf(a), seriesOf(b), all));
  const choice =
    newest === used || newest.kind === undefined
      ? `The newest, series ${used.id}, is used.`
      : `Series ${used.id} is used, since series ${newest.id} ${KIND_WORDS[newest.kind]}.`;
  return noticeIf(
    usable.length > 1,
    'several-field-maps',
    `There are ${usable.length} field maps. ${choice}`,
  );
}

/** The reconstructions of one scan, such as a normalised magnitude, are stamped this close together. */
const SAME_SCAN_S = 3;

function isOfProtocol(image: StudyImage, of: StudyImage): boolean {
  const agrees = (read: (one: StudyImage) => unknown): boolean => read(image) === read(of);
  return (
    echoTimeOf(image) !== undefined &&
    agrees(echoTimeOf) &&
    agrees(sequenceOf) &&
    agrees((one) => textOf(one, 'RepetitionTime')) &&
    (agrees(({ grid }) => describeShape(grid)) ||
      agrees((one) => textOf(one, 'SeriesDescription') ?? one.name))
  );
}

/** Someone who scans a map again has a reason to distrust the first. */
function checkLaterAttempt({ fieldMaps, series: all }: Study, used: FieldMapSet): Notice[] {
  const parts = all.filter(({ id }) => used.seriesIds.includes(id));
  const own = [...used.phases, ...used.magnitudes];
  const typeOf = (image: StudyImage): string => marksOf(image, 'ImageType').join();
  const isRepeat = (image: StudyImage): boolean =>
    image.role !== 'other' &&
    !marksOf(image, 'ImageType').includes('DERIVED') &&
    (isFieldMappingSequence(image) || own.some((one) => isOfProtocol(image, one))) &&
    (own.every((one) => secondsApart(image, one) > SAME_SCAN_S) ||
      (textOf(image, 'SeriesNumber') !== undefined && own.some((one) => typeOf(one) === typeOf(image))));
  const attempt = all.findLast(
    (series) =>
      !fieldMaps.some(({ seriesIds, fault }) => !fault && seriesIds.includes(series.id)) &&
      parts.every((part) => part !== series && part.study === series.study) &&
      parts.some((part) => byAge(series, part, all) < 0) &&
      (series.fault ? series.description === used.description : series.images.some(isRepeat)),
  );
  if (!attempt || used.fault) return [];
  const lack = attempt.fault
    ? 'is damaged'
    : attempt.roles.some((role) => FIELD_ROLES.includes(role))
      ? 'lacks some of its echoes or parts'
      : 'lacks its phase';
  return [
    notice(
      'later-map-incomplete',
      `Series ${attempt.id} (${attempt.description}) is a later attempt at the field map, and ${lack}. The older map of series ${used.id} is used, which may no longer hold. Export the later scan whole.`,
    ),
  ];
}
