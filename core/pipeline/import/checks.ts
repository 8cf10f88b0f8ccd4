import { unique } from '../../lists.ts';
import { type Notice, noticeIf } from '../../notice.ts';
import type { Study } from './study.ts';

/** Whether the field map that is used is the one that the operator means. */
export function checkChoiceOfMap(study: Study, id: string, isChosen: boolean): Notice[] {
  const choices = study.fieldMaps.filter(({ fault }) => !fault).length;
  // A stray NIfTI file, such as a mask, belongs to no study and is no cause for alarm.
  const scans = study.series.filter(
    (series) => series.acquired !== '' || study.fieldMaps.some((map) => map.id === series.id),
  );
  return [
    ...noticeIf(
      !isChosen && choices > 1,
      'several-field-maps',
      `There are ${choices} field maps. The newest, series ${id}, is used.`,
    ),
    ...noticeIf(
      unique(scans.map((series) => series.study)).length > 1,
      isChosen ? 'other-patients-present' : 'several-patients',
      `The scans are of several patients or studies. Make sure that series ${id} is of the person in the magnet.`,
    ),
  ];
}
