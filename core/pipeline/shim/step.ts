import type { Coil } from '../../coils/coil.ts';
import { customCoil } from '../../coils/custom.ts';
import { withTablePosition } from '../../coils/pose.ts';
import { InputError } from '../../errors.ts';
import { type Constraints, parseConstraints } from '../../formats/constraints.ts';
import { decodeNifti, type EncodingAxes } from '../../formats/nifti-read.ts';
import { parseNumberTable } from '../../formats/number-table.ts';
import { type LogFile, parseLog } from '../../formats/physio-log.ts';
import { acquisitionTimeS } from '../../formats/sidecar.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { type Notice, noticeIf, withNotices } from '../../notice.ts';
import { Recent } from '../../recent.ts';
import { shimEstimator } from '../../shim/estimator.ts';
import type { BeforeAndAfter } from '../../shim/prediction.ts';
import type { FieldMap } from '../field-map/step.ts';
import { checkWrapChoices } from '../field-map/wrap-checks.ts';
import { checkChoiceOfLog, logFor } from '../import/companion-choice.ts';
import { companionImage, loadScan, type Study, type StudyImage } from '../import/study.ts';
import type { MaskWeights } from '../mask/step.ts';
import type { Attachment } from '../settings/mask.ts';
import { isOfScan } from '../settings/one-scan.ts';
import type { Settings } from '../settings/schema.ts';
import { checkIsAveraged } from './checks.ts';
import type { ShimOutcome, Target } from './outcome.ts';
import { realtimeShimScans } from './realtime.ts';
import { planShim, type ShimRequest, shimScans } from './static.ts';
import { surroundingsOf } from './surroundings.ts';

export interface ShimInputs {
  readonly study: Study;
  readonly fieldMap: FieldMap;
  readonly mask: MaskWeights;
}

type ShimSettings = Settings['shim'];
type ConstraintsFile = ShimSettings['coils'][number]['constraints'];

// Reading a coil takes longer than shimming with it.
const recentCoils = new Recent<Coil>(4);
const recentAxes = new Recent<EncodingAxes>(4);

function constraintsIn(file: ConstraintsFile, scanKey: string, store: ContentStore): Constraints {
  const constraints = parseConstraints(store.get(file.hash), file.name);
  return isOfScan(file, scanKey) ? constraints : { ...constraints, inUse: {} };
}

function checkValuesLeftOut(
  { scannerConstraints, coils }: ShimSettings,
  scanKey: string,
  store: ContentStore,
): Notice[] {
  return [
    ...(scannerConstraints ? [scannerConstraints] : []),
    ...coils.map(({ constraints }) => constraints),
  ].flatMap((file) =>
    noticeIf(
      !isOfScan(file, scanKey) &&
        Object.values(parseConstraints(store.get(file.hash), file.name).inUse)
          .flat()
          .some(Boolean),
      'in-use-left-out',
      `The values in use in ${file.name} were given for another scan, so only its limits are used.`,
    ),
  );
}

function coilOf(
  { profiles, constraints }: ShimSettings['coils'][number],
  scanKey: string,
  store: ContentStore,
): Coil {
  return recentCoils.get(JSON.stringify([profiles, constraints, isOfScan(constraints, scanKey)]), () =>
    customCoil(
      decodeNifti(store.get(profiles.hash), profiles.name),
      constraintsIn(constraints, scanKey, store),
      profiles.name,
    ),
  );
}

function targetOf(image: StudyImage, store: ContentStore): Target {
  const { name, sidecar, grid, hash } = image;
  return { name, sidecar, grid, axes: recentAxes.get(hash, () => loadScan(image, store).image.axes) };
}

function requestOf(
  { study, fieldMap, mask }: ShimInputs,
  settings: ShimSettings,
  store: ContentStore,
): ShimRequest & { respiratoryCoils: Coil[] } {
  const { target, scannerConstraints, offChannels, offChannelValues, realtime, inUse, table } = settings;
  const { scanKey } = fieldMap;
  const coils = settings.coils.map((use) => ({ ...use, coil: coilOf(use, scanKey, store) }));
  const fitted = coils.filter(({ terms }) => !realtime || terms !== 'respiratory');
  return {
    ...settings,
    fieldMap,
    mask: mask.weights,
    box: mask.box,
    profiles: fieldMap.scanner ? [fieldMap.scanner] : [],
    target: target === undefined ? undefined : targetOf(companionImage(study, fieldMap.id, target), store),
    customCoils: fitted.map(({ coil }) => coil),
    respiratoryCoils: coils.filter(({ terms }) => terms !== 'static').map(({ coil }) => coil),
    staticCoils: fitted.flatMap(({ isStatic }, c) => (isStatic ? [c] : [])),
    scannerConstraints: scannerConstraints && constraintsIn(scannerConstraints, scanKey, store),
    inUse: isOfScan(inUse, scanKey) ? inUse?.values : undefined,
    tablePositionMm: isOfScan(table, scanKey) ? table?.positionMm : undefined,
    geUnits: 'console',
    givesEpiFigures: true,
    heldChanges: isOfScan(settings.held, scanKey) ? settings.held?.changes : undefined,
    offChannels: {
      indices: offChannels,
      changes: offChannelValues && parseNumberTable(store.get(offChannelValues.hash), offChannelValues.name),
    },
  };
}

/** The figures that `makeShim` would give for one mask after another, sooner. */
export function estimatorOf(
  inputs: ShimInputs,
  settings: ShimSettings,
  store: ContentStore,
): (mask: MaskWeights) => BeforeAndAfter {
  if (settings.realtime || settings.protect?.percent)
    return (mask) => makeShim({ ...inputs, mask }, settings, store);
  const estimate = shimEstimator(planShim(requestOf(inputs, settings, store)).problem);
  return ({ weights }) => estimate(weights);
}

/** Step 4: the shim. */
export function makeShim(inputs: ShimInputs, settings: ShimSettings, store: ContentStore): ShimOutcome {
  const shim = solved(inputs, settings, store);
  const placed = withTablePosition(inputs.fieldMap, shim.scanner?.pose.tableMm);
  return {
    ...shim,
    ...withNotices(
      shim.notices,
      checkValuesLeftOut(settings, inputs.fieldMap.scanKey, store),
      checkWrapChoices(placed, shim.mask, f0ChangeOf(shim)),
    ),
  };
}

/** Undefined unless it is fitted, and one for all slices. */
function f0ChangeOf({ coils, changes }: ShimOutcome): number | undefined {
  const f0 = coils.flatMap(({ channels }) => channels).findIndex(({ order }) => order === 0);
  return changes.length === 1 ? changes[0][f0] : undefined;
}

function solved(inputs: ShimInputs, settings: ShimSettings, store: ContentStore): ShimOutcome {
  const [{ fieldMap, mask }, { realtime }] = [inputs, settings];
  const request = {
    ...requestOf(inputs, settings, store),
    surroundings: surroundingsOf(inputs, mask.weights, settings, store),
  };
  if (!realtime) {
    const shim = shimScans(request);
    return { ...shim, ...withNotices(shim.notices, checkIsAveraged(fieldMap.frames?.length ?? 1)) };
  }
  const startS = acquisitionTimeS(fieldMap);
  const imported = realtime.log ? undefined : logFor(inputs.study, startS, fieldMap.name);
  const log = realtime.log ?? imported;
  if (!log)
    throw new InputError(
      'There is no respiratory log among the scans. Choose the .resp or _physio.tsv.gz file (--resp).',
    );
  const stored = ({ name, hash }: Attachment): LogFile => ({ name, bytes: store.get(hash) });
  const shim = realtimeShimScans({
    ...request,
    fieldMap: { ...fieldMap, frames: fieldMap.frames ?? [fieldMap.fieldHz] },
    log: parseLog(stored(log), log.sidecars?.map(stored)),
    offsetMs: realtime.offsetMs,
    timing: realtime.timing,
    respiratoryMask: mask.respiratory?.weights,
    respiratoryOrders: realtime.orders,
  });
  return {
    ...shim,
    ...withNotices(
      shim.notices,
      imported ? checkChoiceOfLog(inputs.study, imported, startS, fieldMap.name) : [],
    ),
  };
}
