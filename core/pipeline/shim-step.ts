import { customCoil } from '../coils/custom.ts';
import { InputError } from '../errors.ts';
import { type Constraints, parseConstraints } from '../formats/constraints.ts';
import { decodeNifti } from '../formats/nifti-read.ts';
import { parseNumberTable } from '../formats/number-table.ts';
import { DAY_MS, parseRespiratoryLog } from '../formats/respiratory-log.ts';
import { acquisitionTimeS } from '../formats/sidecar.ts';
import type { ContentStore } from '../io/content-store.ts';
import type { FieldMap } from './field-map-step.ts';
import type { Attachment } from './mask-settings.ts';
import type { Mask } from './mask-step.ts';
import { realtimeShimScans } from './realtime-scans.ts';
import type { Settings } from './settings.ts';
import { type ShimOutcome, shimScans, targetFrom } from './shim-scans.ts';
import { companionScan, type Study, type StudyLog } from './study.ts';

export interface ShimInputs {
  readonly study: Study;
  readonly fieldMap: FieldMap;
  readonly mask: Mask;
}

/** Of the imported logs, the one that was running when the field map started, or else the nearest. */
function logFor({ study, fieldMap }: ShimInputs): Attachment {
  const startMs = 1000 * (acquisitionTimeS(fieldMap) ?? 0);
  const gapMs = (log: StudyLog): number =>
    Math.min(
      ...[-DAY_MS, 0, DAY_MS].map((day) =>
        Math.max(0, log.startMs - startMs - day, startMs + day - log.stopMs),
      ),
    );
  const nearest = study.logs?.toSorted((a, b) => gapMs(a) - gapMs(b)).at(0);
  if (nearest) return nearest;
  throw new InputError('There is no respiratory log among the scans. Choose the .resp file (--resp).');
}

/** Step 4: the shim. */
export function makeShim(inputs: ShimInputs, settings: Settings['shim'], store: ContentStore): ShimOutcome {
  const { study, fieldMap, mask } = inputs;
  const constraintsIn = ({ hash, name }: Attachment): Constraints => parseConstraints(store.get(hash), name);
  const { target, scannerConstraints, offChannels, offChannelValues, realtime } = settings;
  const coils = settings.coils.map(({ profiles: file, constraints, ...use }) => ({
    ...use,
    coil: customCoil(decodeNifti(store.get(file.hash), file.name), constraintsIn(constraints), file.name),
  }));
  const fitted = coils.filter(({ terms }) => !realtime || terms !== 'respiratory');
  const request = {
    ...settings,
    fieldMap,
    mask: mask.weights,
    profiles: fieldMap.scanner ? [fieldMap.scanner] : [],
    target: target === undefined ? undefined : targetFrom(companionScan(study, fieldMap.id, target, store)),
    customCoils: fitted.map(({ coil }) => coil),
    staticCoils: fitted.flatMap(({ isStatic }, c) => (isStatic ? [c] : [])),
    scannerConstraints: scannerConstraints && constraintsIn(scannerConstraints),
    offChannels: {
      indices: offChannels,
      changes: offChannelValues && parseNumberTable(store.get(offChannelValues.hash), offChannelValues.name),
    },
  };
  if (!realtime) {
    const shim = shimScans(request);
    if (!fieldMap.frames) return shim;
    const warning = `The field map has ${fieldMap.frames.length} time points. Their mean is shimmed.`;
    return { ...shim, warnings: [...shim.warnings, warning] };
  }
  const log = realtime.log ?? logFor(inputs);
  return realtimeShimScans({
    ...request,
    fieldMap: { ...fieldMap, frames: fieldMap.frames ?? [fieldMap.fieldHz] },
    log: parseRespiratoryLog(store.get(log.hash), log.name),
    offsetMs: realtime.offsetMs,
    timing: realtime.timing,
    respiratoryMask: mask.respiratory?.weights,
    respiratoryOrders: realtime.orders,
    respiratoryCoils: coils.filter(({ terms }) => terms !== 'static').map(({ coil }) => coil),
  });
}
