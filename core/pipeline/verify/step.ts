import { InputError } from '../../errors.ts';
import type { ContentStore } from '../../io/content-store.ts';
import type { PreludeOptions } from '../../io/prelude.ts';
import { type Notice, notice, noticeIf, withNotices } from '../../notice.ts';
import { POOR_R2, type Verification, verifyShim } from '../../shim/verify.ts';
import type { Results } from '../export/step.ts';
import { makeFieldMap } from '../field-map/step.ts';
import { withRoles } from '../import/roles.ts';
import { findSeries, type Series, type Study } from '../import/study.ts';
import type { Settings } from '../settings/schema.ts';
import { checkSamePose } from '../shim/checks.ts';

export function checkIsVolumeShim(sliceGroupCount: number): Notice[] {
  return noticeIf(
    sliceGroupCount > 1,
    'rescan-slice-wise',
    'This shim changes from slice to slice. The check holds only if the new field map was acquired with it playing.',
  );
}

const OTHER_STUDY = 'The new field map is of another patient or study than the first.';

export interface Rescan extends Verification {
  /** The first scans and the new ones together, for another iteration. */
  readonly study: Study;
  /** The new field map's id there. */
  readonly series: string;
  readonly isOfOtherStudy: boolean;
}

/** Checks a shim against the newest field map among some later scans. They may hold the first ones too. */
export async function verifyWithScans(
  { study: first, fieldMap, shim }: Results,
  later: Study,
  settings: Settings['fieldMap'],
  store: ContentStore,
  options?: PreludeOptions,
): Promise<Rescan> {
  const hashes = first.series.flatMap(({ images }) => images.map(({ hash }) => hash));
  const added = later.series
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
  if (series === undefined)
    throw new InputError(
      later.noFieldMap ??
        'These scans hold no new field map. Export the one that was acquired after the shim.',
    );

  const rescan = await makeFieldMap(study, { ...settings, series }, store, options);
  const notices = [...checkIsVolumeShim(shim.groups.length), ...checkSamePose(fieldMap, rescan)];
  const [before, after] = [fieldMap.id, series].map((id) => findSeries(study, id));
  const isOfOtherStudy = after.study !== before.study;
  if (isOfOtherStudy) notices.push(notice('rescan-other-study', OTHER_STUDY));
  else if (
    [before, after].every(({ acquired }) => /^\d{8} \d/.test(acquired)) &&
    after.acquired < before.acquired
  )
    throw new InputError(
      `Series ${series} was acquired before the field map that was shimmed. Export the one that was acquired after the shim.`,
    );
  const verification = verifyShim({
    beforeHz: shim.realtime?.staticHz ?? fieldMap.fieldHz,
    predictedHz: shim.predictedHz,
    mask: shim.mask,
    measuredHz: rescan.fieldHz,
  });
  // A person who was registered anew can still confirm a shim. Someone else must not condemn the scanner.
  if (isOfOtherStudy && verification.r2 < POOR_R2)
    throw new InputError(
      `${OTHER_STUDY} It does not follow the prediction either. Choose the one of this person.`,
    );
  return {
    ...verification,
    isOfOtherStudy,
    study,
    series,
    ...withNotices(notices, verification.notices),
  };
}
