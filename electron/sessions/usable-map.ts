import { InputError } from '../../core/errors.ts';
import { b1SeriesOf, type Study } from '../../core/pipeline/import/study.ts';

export function hasUsableMap(study: Study): boolean {
  return study.fieldMaps.some(({ fault }) => !fault) || b1SeriesOf(study).length > 0;
}

/** Scans that cannot be shimmed never take the place of ones that can. */
export function checkReplacement(present: Study | undefined, next: Study): void {
  if (!present || !hasUsableMap(present) || hasUsableMap(next)) return;
  const cause = next.fieldMaps.at(0)?.fault ?? next.noFieldMap ?? '';
  // A flag would become a button, which would act on the scans that the session keeps.
  throw new InputError(
    `These scans hold no usable field map, so the session keeps its own. ${cause.replace(/ \(--[^)]*\)/g, '')} To see their series, import them into a new session.`,
  );
}
