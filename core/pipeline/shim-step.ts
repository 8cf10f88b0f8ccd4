import { customCoil } from '../coils/custom.ts';
import type { ScannerProfile } from '../coils/profile.ts';
import { type Constraints, parseConstraints } from '../formats/constraints.ts';
import { decodeNifti } from '../formats/nifti-read.ts';
import { parseNumberTable } from '../formats/number-table.ts';
import type { ContentStore } from '../io/content-store.ts';
import type { FieldMap } from './field-map-step.ts';
import type { Mask } from './mask-step.ts';
import type { Attachment } from './mask-settings.ts';
import type { Settings } from './settings.ts';
import { type ShimOutcome, shimScans, targetFrom } from './shim-scans.ts';
import { companionScan, type Study } from './study.ts';

export interface ShimInputs {
  readonly study: Study;
  readonly fieldMap: FieldMap;
  readonly mask: Mask;
  /** By default, the built-in profiles. */
  readonly profiles?: readonly ScannerProfile[];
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
    target:
      target === undefined
        ? undefined
        : targetFrom(companionScan(inputs.study, inputs.fieldMap.id, target, store)),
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
