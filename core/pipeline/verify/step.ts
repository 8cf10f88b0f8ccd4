import { withTablePosition } from '../../coils/pose.ts';
import { InputError } from '../../errors.ts';
import type { ContentStore } from '../../io/content-store.ts';
import type { PreludeOptions } from '../../io/prelude.ts';
import { type Notice, notice, withNotices } from '../../notice.ts';
import { consoleTables } from '../../report/console-values.ts';
import type { Results } from '../export/step.ts';
import { makeFieldMap } from '../field-map/step.ts';
import { checkSameOrigin } from '../import/origin.ts';
import { withRoles } from '../import/roles.ts';
import { findSeries, type Series, type Study } from '../import/study.ts';
import type { Settings } from '../settings/schema.ts';
import { type AppliedShim, checkApplied, type ShimCheck } from './applied.ts';

export interface Rescan extends ShimCheck {
  /** The first scans and the new ones together, for another iteration. */
  readonly study: Study;
  /** The new field map's id there. */
  readonly series: string;
  /** Nothing shows that it is of the first one's study, since only one of the two came as DICOM. */
  readonly isOfOtherStudy: boolean;
}

export type ScanOrigin = Pick<Series, 'study' | 'frameUid' | 'acquired' | 'origin'>;

/** Refuses a map of someone else, or one from before the shim. */
export function checkIsRescanOf(first: ScanOrigin, later: ScanOrigin & { readonly id: string }): Notice[] {
  if (later.study !== first.study) {
    if (Boolean(first.frameUid) !== Boolean(later.frameUid))
      return [
        notice(
          'rescan-other-study',
          'Nothing shows that the new field map is of the same patient and study as the first. Make sure that it is.',
        ),
      ];
    throw new InputError(
      'The new field map is of another patient or study than the first. Choose the one of this person.',
    );
  }
  checkSameOrigin(
    `Series ${later.id}`,
    { ...later.origin, frameUid: later.frameUid },
    { ...first.origin, frameUid: first.frameUid },
    'Only a map of the same person in the same place can verify the shim.',
  );
  if ([first, later].every(({ acquired }) => /^\d{8} \d/.test(acquired)) && later.acquired < first.acquired)
    throw new InputError(
      `Series ${later.id} was acquired before the field map that was shimmed. Export the one that was acquired after the shim.`,
    );
  return [];
}

export const NO_NEW_MAP =
  'These scans hold no new field map. Export the one that was acquired after the shim.';

export function appliedShimOf(
  { fieldMap, shim }: Pick<Results, 'fieldMap' | 'shim'>,
  shimAxes?: string,
): AppliedShim {
  return {
    map: withTablePosition(
      fieldMap,
      shim.scanner?.pose.tableMm.some(Boolean) ? shim.scanner.pose.tableMm : undefined,
    ),
    beforeHz: shim.realtime?.staticHz ?? fieldMap.fieldHz,
    predictedHz: shim.predictedHz,
    mask: shim.mask,
    coils: consoleTables(shim, false).map(({ coil, kind, rows }) => ({ name: coil, kind, channels: rows })),
    scanner: { basis: shim.scanner?.basis, profile: shim.scanner?.profile, shimAxes },
  };
}

/** Checks a shim against the newest field map among some later scans. They may hold the first ones too. */
export async function verifyWithScans(
  results: Results,
  later: Study,
  settings: Settings['fieldMap'],
  store: ContentStore,
  options?: PreludeOptions & { readonly shimAxes?: string },
): Promise<Rescan> {
  const { study: first, fieldMap } = results;
  const hashes = first.series.flatMap(({ images }) => images.map(({ hash }) => hash));
  const listed = first.series.flatMap(({ deferred }) => deferred ?? []);
  const added = later.series
    .filter(({ deferred }) => !deferred || !listed.includes(deferred))
    .filter(({ images }) => images.length === 0 || !images.every(({ hash }) => hashes.includes(hash)))
    .map((series): Series =>
      first.series.some(({ id }) => id === series.id)
        ? { ...series, id: `${series.id}-${first.series.length}` }
        : series,
    );
  const study = {
    ...first,
    ...withRoles({ series: [...first.series, ...added], ...withNotices(later.notices) }, settings.roles),
  };
  const series = study.fieldMaps.find(({ id }) => added.some((one) => one.id === id))?.id;
  if (series === undefined) throw new InputError(later.noFieldMap ?? NO_NEW_MAP);

  const notices = checkIsRescanOf(findSeries(study, fieldMap.id), findSeries(study, series));
  const rescan = await makeFieldMap(study, { ...settings, series, addedWraps: undefined }, store, options);
  const found = checkApplied(appliedShimOf(results, options?.shimAxes), {
    ...rescan,
    madeBy: findSeries(study, series).images[0].madeBy,
  });
  return {
    ...found,
    // What holds only with a setting of this session is not the scanner's own.
    learned: settings.invertSign || options?.shimAxes ? undefined : found.learned,
    isOfOtherStudy: notices.length > 0,
    study,
    series,
    ...withNotices(notices, found.notices),
  };
}
