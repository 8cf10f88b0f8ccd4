import { customCoil } from '../coils/custom.ts';
import type { ScannerProfile } from '../coils/profile.ts';
import { InputError } from '../errors.ts';
import { type Constraints, parseConstraints } from '../formats/constraints.ts';
import { decodeNifti } from '../formats/nifti-read.ts';
import { parseNumberTable } from '../formats/number-table.ts';
import type { Scan } from '../formats/scan.ts';
import type { ContentStore } from '../io/content-store.ts';
import type { FieldMap } from './field-map-step.ts';
import type { Mask } from './mask-step.ts';
import type { Attachment, Settings } from './settings.ts';
import { type ShimOutcome, shimScans, targetFrom } from './shim-scans.ts';
import { findSeries, loadScan, type Study } from './study.ts';

export interface ShimInputs {
  readonly study: Study;
  readonly fieldMap: FieldMap;
  readonly mask: Mask;
  /** By default, the built-in profiles. */
  readonly profiles?: readonly ScannerProfile[];
}

/** The first image of a series that is to be used together with the field map. */
export function companionScan(
  { study, fieldMap }: Pick<ShimInputs, 'study' | 'fieldMap'>,
  wanted: string,
  store: ContentStore,
): Scan {
  const series = findSeries(study, wanted);
  if (series.fault) throw new InputError(series.fault);
  if (series.study !== findSeries(study, fieldMap.id).study) {
    throw new InputError(
      `Series ${series.id} is of another patient or study than the field map. Choose one from the same study.`,
    );
  }
  return loadScan(series.images[0], store);
}

/** Step 4: the shim. */
export function makeShim(inputs: ShimInputs, settings: Settings['shim'], store: ContentStore): ShimOutcome {
  const constraintsIn = ({ hash, name }: Attachment): Constraints => parseConstraints(store.get(hash), name);
  const { target, coils, scannerConstraints, offChannels, offChannelValues } = settings;
  return shimScans({
    ...settings,
    fieldMap: inputs.fieldMap,
    mask: inputs.mask.weights,
    profiles: inputs.profiles,
    target: target === undefined ? undefined : targetFrom(companionScan(inputs, target, store)),
    customCoils: coils.map(({ profiles, constraints }) =>
      customCoil(
        decodeNifti(store.get(profiles.hash), profiles.name),
        constraintsIn(constraints),
        profiles.name,
      ),
    ),
    staticCoils: coils.flatMap(({ isStatic }, c) => (isStatic ? [c] : [])),
    scannerConstraints: scannerConstraints && constraintsIn(scannerConstraints),
    offChannels: {
      indices: offChannels,
      changes: offChannelValues && parseNumberTable(store.get(offChannelValues.hash), offChannelValues.name),
    },
  });
}
