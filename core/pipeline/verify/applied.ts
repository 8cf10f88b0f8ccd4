/** A shim as it was applied, and its check against a later map. */
import { basisOf, microteslaPerUnit } from '../../coils/bases.ts';
import { recordedInUse } from '../../coils/in-use.ts';
import { blankProfile, scannerIdOf, type ScannerProfile } from '../../coils/profile.ts';
import { type Scanner, scannerOf, type ScannerOptions } from '../../coils/scanner.ts';
import { withProof } from '../../coils/sign-proof.ts';
import type { ResultKind } from '../../formats/nifti-result.ts';
import { type Described, numberOf, textOf, vendorOf } from '../../formats/sidecar.ts';
import { mapVolume, positionsOf, type Volume } from '../../image/volume.ts';
import { inWords, sum } from '../../lists.ts';
import { noticeIf, withNotices } from '../../notice.ts';
import type { ConsoleRow } from '../../report/console-values.ts';
import { fieldStatistics } from '../../shim/metrics.ts';
import { applyChanges } from '../../shim/samples.ts';
import { type AskedChannel, type ChannelCheck, untested } from '../../shim/verify/channels.ts';
import { onGridOf } from '../../shim/verify/regression.ts';
import { isLargeMove } from '../../shim/verify/verdict.ts';
import { type Verification, verifyShim } from '../../shim/verify/verify.ts';
import { checkSamePose } from '../shim/checks.ts';

export interface AppliedCoil {
  readonly name: string;
  readonly kind: 'scanner' | 'custom';
  /** `changes` has an entry for each slice group. */
  readonly channels: readonly Pick<ConsoleRow, 'name' | 'unit' | 'changes' | 'isPlayed'>[];
}

export interface AppliedShim {
  /** With the table position that was used. */
  readonly map: Described;
  readonly beforeHz: Volume;
  readonly predictedHz: Volume;
  readonly mask: Volume;
  readonly coils: readonly AppliedCoil[];
  readonly scanner: Pick<ScannerOptions, 'basis' | 'shimAxes'> & { readonly profile?: ScannerProfile };
}

export interface ShimCheck extends Verification {
  /** What the new map should show: the prediction, less what a sequence plays if it was not playing. */
  readonly expectedHz: Volume;
  /** The scanner's profile with what this check has shown of its channels, if it has shown anything. */
  readonly learned?: ScannerProfile;
}

/** What a nod of 1° imitates in a head at 3 T, in Hz for f0 and then in µT/mⁿ. */
const PER_NOD = [2, 0.4, 6.2, 100];
/** The same for a coil's whole field, as an SD in Hz. */
const COIL_PER_NOD_HZ = 1;

export interface Rescanned extends Described {
  readonly fieldHz: Volume;
  /** What it is, if ShimDesk wrote it. */
  readonly madeBy?: ResultKind;
}

export function checkApplied(applied: AppliedShim, rescan: Rescanned): ShimCheck {
  const { map, beforeHz, predictedHz, mask, coils } = applied;
  const notices = checkSamePose(map, rescan);
  const rows = coils.find(({ kind }) => kind === 'scanner')?.channels ?? [];
  const played = coils.flatMap(({ channels }) => channels).filter(({ isPlayed }) => isPlayed);
  const custom = coils.filter(
    ({ kind, channels }) => kind === 'custom' && channels.some(({ isPlayed }) => !isPlayed),
  );
  const scanner = scannerBehind(applied, rows);
  const asked = askedOf(scanner, rows, map, rescan);

  // What is neither the scanner's nor set by hand is known only as the rest of the prediction.
  const typedHz = applyChanges(
    beforeHz,
    [scanner.coil],
    asked.map((channel) => channel.asked),
  );
  const restHz = mapVolume(predictedHz, (hz, voxel) => hz - typedHz.data[voxel]);
  const measuredHz = onGridOf(rescan.fieldHz, beforeHz);
  const misfitHz = ({ data }: Volume): number =>
    fieldStatistics(
      measuredHz.data.map((hz, voxel) => hz - data[voxel]),
      mask.data,
    ).stdHz;
  // Other programs keep the mark when they change an image, so the voxels must agree too.
  const isPrediction = rescan.madeBy === 'predicted field' && misfitHz(predictedHz) < 0.01;
  const isWhole = played.length === 0 || custom.length > 0 || misfitHz(predictedHz) < misfitHz(typedHz);
  const expectedHz = isWhole ? predictedHz : typedHz;
  const restSdHz = fieldStatistics(restHz.data, mask.data).stdHz;
  const coil =
    custom.length > 0 && restSdHz > 0
      ? [
          {
            name: inWords(custom.map(({ name }) => name)),
            unit: '× its field',
            asked: 1,
            perNod: COIL_PER_NOD_HZ / restSdHz,
          },
        ]
      : [];

  const found = verifyShim({
    beforeHz,
    predictedHz: expectedHz,
    mask,
    measuredHz,
    channels: {
      asked: [...asked, ...coil],
      fieldsAt: (voxels) => [
        ...scanner.coil.fieldsAt(positionsOf(beforeHz, voxels)),
        ...coil.map(() => Float64Array.from(voxels, (voxel) => restHz.data[voxel])),
      ],
    },
  });
  const channels = found.channels.flatMap((channel) => {
    const row = rows.find(({ name }) => name === channel.name);
    if (row?.isPlayed && channel.verdict !== 'wrong')
      return untested(row, sum(row.changes) / row.changes.length);
    // A channel that was to stay as it is earns a row only by changing.
    return row || channel.asked !== 0 || channel.verdict === 'wrong' ? channel : [];
  });
  const playedNames = inWords(played.map(({ name }) => name));
  const isBlind = played.length > 0 && custom.length > 0 && found.verdict !== 'confirmed';
  return {
    ...found,
    ...(isBlind && {
      verdict: 'inconclusive',
      advice:
        "This map cannot tell a coil's static field from what the sequence should have played. Acquire it with the shim playing.",
    }),
    channels: isBlind ? channels.map((channel) => untested(channel, channel.asked)) : channels,
    expectedHz,
    learned:
      isBlind || isPrediction || isLargeMove(found.motion) ? undefined : learnedFrom(channels, scanner, map),
    ...withNotices(
      notices,
      noticeIf(
        isPrediction,
        'rescan-is-prediction',
        'The new map is the prediction itself, not a scan, and so proves nothing. Apply the values, and acquire a field map.',
      ),
      noticeIf(
        played.length > 0,
        'rescan-slice-wise',
        isWhole
          ? `The sequence plays ${playedNames}. They are checked only together, and only if the new map was acquired with them playing.`
          : `The new map was acquired without the sequence that plays ${playedNames}, so it checks only what was set by hand.`,
      ),
      noticeIf(
        coil.length > 0,
        'rescan-coil-whole',
        'A coil is checked as a whole: one map cannot tell its channels apart.',
      ),
      found.notices,
    ),
  };
}

/** With all its channels up to the second order, since any of them can be changed by mistake. */
function scannerBehind({ map, scanner }: AppliedShim, rows: AppliedCoil['channels']): Scanner {
  const { profile, shimAxes } = scanner;
  const basis = scanner.basis ?? profile?.vendor ?? vendorOf(map) ?? 'generic';
  const hasThird = basisOf(basis).channels.some(
    ({ name, order }) => order === 3 && rows.some((row) => row.name === name),
  );
  // A coil alone can be shimmed without a patient position.
  const scan = textOf(map, 'PatientPosition')
    ? map
    : { ...map, sidecar: { ...map.sidecar, PatientPosition: 'HFS' } };
  const found = scannerOf(scan, {
    orders: hasThird ? [0, 1, 2, 3] : [0, 1, 2],
    basis,
    shimAxes,
    profiles: profile ? [{ ...profile, orders: undefined }] : [],
    geUnits: rows.some(({ unit }) => unit.startsWith('0.1')) ? 'toolbox' : 'console',
  });
  return { ...found, profile };
}

export function askedOf(
  { coil, basis, profile }: Scanner,
  rows: AppliedCoil['channels'],
  first: Described,
  second: Described,
): AskedChannel[] {
  const [before, after] = [first, second].map((scan) => recordedInUse(scan, basis, profile));
  // A head's own field grows with the magnet's.
  const strength = Math.max(0.5, Math.min(11.7, numberOf(first, 'MagneticFieldStrength') ?? 3) / 3);
  return coil.channels.map((channel) => {
    const { name, unit, order = 0, isWhole } = channel;
    const row = rows.find((one) => one.name === name);
    const [from, to] = [before[name], after[name]];
    const isInCounts = basis !== 'GE' || order !== 1 || isWhole;
    const isRecorded =
      from?.inUse !== undefined &&
      to?.inUse !== undefined &&
      !from.inUseDoubt &&
      !to.inUseDoubt &&
      isInCounts;
    return {
      name,
      unit,
      asked: row && !row.isPlayed ? row.changes[0] : 0,
      recorded: isRecorded ? to.inUse - from.inUse : undefined,
      perNod: (strength * PER_NOD[order]) / (order === 0 ? 1 : microteslaPerUnit(basis, channel)),
    };
  });
}

function learnedFrom(
  channels: readonly ChannelCheck[],
  { basis, coil, pose, profile }: Scanner,
  map: Described,
): ScannerProfile | undefined {
  const own = profile ?? blankProfile(map);
  const namesWhere = (test: (channel: ChannelCheck) => boolean): string[] =>
    channels
      .filter((channel) => test(channel) && coil.channels.some(({ name }) => name === channel.name))
      .map(({ name }) => name);
  const [shown, refuted] = [
    namesWhere(({ verdict }) => verdict === 'confirmed'),
    namesWhere(({ cause }) => cause === 'scanner'),
  ];
  const isOwn = own.vendor === basis && scannerIdOf(map) !== undefined && !coil.hasToolboxUnits;
  return isOwn && shown.length + refuted.length > 0
    ? withProof(own, pose.position, shown, refuted)
    : undefined;
}
