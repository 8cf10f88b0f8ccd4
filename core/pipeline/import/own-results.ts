/** ShimDesk's own results, which lie among the scans when they were written into that folder. */
import { resultKindOf, type ResultKind } from '../../formats/nifti-result.ts';
import { type Described, textOf } from '../../formats/sidecar.ts';
import { counted } from '../../lists.ts';
import { type Notice, noticeIf } from '../../notice.ts';
import { FIELD_ROLES } from '../settings/choices.ts';
import type { Series } from './study.ts';

/** By its mark or, for a prediction of an earlier version or of Shimming Toolbox, by its name. */
export function madeByOf(bytes: Uint8Array, described: Described, fileStem = ''): ResultKind | undefined {
  const isPrediction =
    textOf(described, 'Manufacturer') === 'ShimDesk' || fileStem.includes('fieldmap_calculated_shim');
  return resultKindOf(bytes) ?? (isPrediction ? 'predicted field' : undefined);
}

type Listed = Pick<Series, 'images' | 'roles'>;

const kindOf = ({ images }: Listed): ResultKind | undefined => images.at(0)?.madeBy;

/** The series without the results. Where no scan holds a field, the measured maps stay, or else the predicted ones. */
export function withoutOwnResults<One extends Listed>(
  all: readonly One[],
): { series: One[]; notices: Notice[] } {
  const holdsField = ({ roles }: One): boolean => roles.some((role) => FIELD_ROLES.includes(role));
  const source = ([undefined, 'measured field', 'predicted field'] as const).find((kind) =>
    all.some((one) => kindOf(one) === kind && holdsField(one)),
  );
  const kept = all.filter((one) => kindOf(one) === undefined || kindOf(one) === source);
  const series = kept.length > 0 ? kept : [...all];
  return {
    series,
    notices: noticeIf(
      series.length < all.length,
      'own-results-passed-over',
      `The scans hold ${counted(all.length - series.length, 'image')} that ShimDesk wrote, which ${all.length - series.length > 1 ? 'are' : 'is'} passed over.`,
    ),
  };
}
