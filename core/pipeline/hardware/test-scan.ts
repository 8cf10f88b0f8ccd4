/** Sets a scanner up from two field maps of a phantom, with one step on all channels between them. See docs/first-day.md. */
import { microteslaPerUnit } from '../../coils/bases.ts';
import { changeBounds } from '../../coils/coil.ts';
import { toolboxUnitsPerCount } from '../../coils/ge.ts';
import { scalesOf } from '../../coils/in-use.ts';
import { blankProfile, type ScannerProfile } from '../../coils/profile.ts';
import { type Scanner, scannerOf } from '../../coils/scanner.ts';
import { withProof } from '../../coils/sign-proof.ts';
import { InputError } from '../../errors.ts';
import { CONSOLE_CHANNELS } from '../../formats/console-text.ts';
import { type Described, numbersOf } from '../../formats/sidecar.ts';
import { extent, quantile } from '../../image/statistics.ts';
import { finiteMask, positionsOf, type Volume, voxelsOf } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import type { PreludeOptions } from '../../io/prelude.ts';
import { inWords } from '../../lists.ts';
import { noticeIf, type WithNotices, withNotices } from '../../notice.ts';
import { onGridOf, regressChange } from '../../shim/verify/regression.ts';
import { isLargeMove } from '../../shim/verify/verdict.ts';
import { addScaled } from '../../solve/vectors.ts';
import { type FieldMap, makeFieldMap } from '../field-map/step.ts';
import type { Study } from '../import/study.ts';
import { parseSettings } from '../settings/schema.ts';
import { checkSamePose } from '../shim/checks.ts';
import { askedOf } from '../verify/applied.ts';
import { checkIsScannerOf } from './profile-files.ts';

type TestMap = Described & { readonly fieldHz: Volume; readonly echoTimesS?: readonly number[] };

export interface TestStep {
  readonly name: string;
  readonly unit: string;
  /** To be added for the second map, and taken away again afterwards. */
  readonly change: number;
  /** Where the first map records it. Setting it undoes the step. */
  readonly inUse?: number;
}

export interface TestFinding extends TestStep {
  /** The field that it makes over the one expected, with its error. Negative for an inverted channel. */
  readonly gain: number;
  readonly error: number;
  readonly isFound: boolean;
}

export interface TestScan extends WithNotices {
  readonly findings: readonly TestFinding[];
  /** With each sign and unit that was found. */
  readonly profile: ScannerProfile;
}

/** The largest count known, which the step must allow for where the size is not. */
const LARGEST_GE_COUNT = 2;
/** Of the half wrap that a map can show. The rest allows for channels that are stronger than expected. */
const SHARE_OF_HALF_WRAP = 0.6;
/** Each channel's weight in the step, by order. f0 must outweigh the magnet's drift, and GE's gradients come in coarse counts. */
const WEIGHTS = [2, 2, 1];
/** No step is larger, in Hz and then µT/mⁿ. */
const LARGEST_STEP = [40, 20, 300];
/** A gain this near to 1 is left to the vendor's own scale. */
const SAME_GAIN = 0.04;

function scannerAs(map: Described, profile: ScannerProfile, countSize: number): Scanner {
  const sized =
    profile.vendor === 'GE'
      ? { ...profile, microteslaPerCount: profile.microteslaPerCount ?? countSize }
      : profile;
  return scannerOf(map, {
    orders: [0, 1, 2],
    basis: profile.vendor,
    profiles: [{ ...sized, id: blankProfile(map).id }],
  });
}

/** A step on every channel at once that keeps within the limits and, whatever the signs, within a wrap. */
export function proposeTestStep(map: TestMap, profile: ScannerProfile): TestStep[] {
  const { coil, basis } = scannerAs(map, profile, LARGEST_GE_COUNT);
  const fields = coil
    .fieldsAt(positionsOf(map.fieldHz, voxelsOf(finiteMask(map.fieldHz))))
    .map((field) => field.map(Math.abs));
  const shares = coil.channels.map(({ order = 0 }, j) => WEIGHTS[order] / extent(fields[j]).max);
  const together = new Float64Array(fields[0].length);
  fields.forEach((field, j) => addScaled(together, shares[j], field));
  const [first = 0, second = 0.005] = map.echoTimesS?.length ? map.echoTimesS : [];
  const factor = (SHARE_OF_HALF_WRAP * 0.5) / (second - first) / extent(together).max;

  return coil.channels.map((channel, j) => {
    const { name, unit, order = 0, isWhole, inUse, inUseDoubt } = channel;
    const { lower, upper } = changeBounds(channel);
    const sign = upper >= -lower || order === 0 ? 1 : -1;
    const most = LARGEST_STEP[order] / (order === 0 ? 1 : microteslaPerUnit(basis, channel));
    const size = Math.min(factor * shares[j], most, sign > 0 ? upper : -lower);
    const digit = Math.max(10 ** (Math.floor(Math.log10(size)) - 1), isWhole || order === 0 ? 1 : 0);
    return {
      name,
      unit,
      change: sign * +(digit * Math.max(1, Math.floor(size / digit))).toPrecision(2),
      inUse: inUseDoubt ? undefined : inUse,
    };
  });
}

/** @param step what was added between the two maps. By default, what `proposeTestStep` gives. */
export function evaluateTestScan(
  first: TestMap,
  second: TestMap,
  profile: ScannerProfile,
  step = proposeTestStep(first, profile),
): TestScan {
  const notices = checkSamePose(first, second);
  const scanner = scannerAs(first, profile, 1);
  const channels = askedOf(
    scanner,
    step.map((one) => ({ ...one, changes: [one.change] })),
    first,
    second,
  );
  const beforeHz = first.fieldHz;
  const regression = regressChange(
    { beforeHz, expectedHz: beforeHz, measuredHz: onGridOf(second.fieldHz, beforeHz) },
    (voxels) => scanner.coil.fieldsAt(positionsOf(beforeHz, voxels)),
  );
  if (isLargeMove(regression.motion))
    throw new InputError(
      'The phantom has moved between the two maps. Acquire both again, with only the shim changed.',
    );

  const slipped = channels.filter(
    ({ asked, recorded = asked }, j) => j > 0 && Math.abs(recorded / asked - 1) > 0.1,
  );
  if (slipped.length > 0)
    throw new InputError(
      `The second map does not record the step on ${inWords(
        slipped.map(({ name }) => name),
        9,
      )}. Add every change once, keep the scanner from shimming again, and repeat it.`,
    );
  const gains = channels.map(({ asked, recorded = asked }, j) => regression.excess[j] / (recorded || asked));
  // Raising the frequency lowers any true map. If this one rose, its phase runs the other way, and every gain with it.
  const isMapInverted = channels[0].name === 'f0' && Math.abs(gains[0] + 1) < 0.5;
  const findings = step.map((one, j): TestFinding => {
    const [gain, error] = [(isMapInverted ? -1 : 1) * gains[j], regression.noise[j] / Math.abs(one.change)];
    return {
      ...one,
      gain,
      error,
      isFound: one.name === 'f0' ? Math.abs(gain - 1) < 0.5 : Math.abs(gain) > Math.max(0.03, 10 * error),
    };
  });
  const missed = findings.filter(({ isFound }) => !isFound).map(({ name }) => name);
  if (findings.every(({ name, isFound }) => name === 'f0' || !isFound))
    throw new InputError(
      'The two maps show no step. Apply it, and choose the map that was acquired with it; a larger phantom helps too.',
    );

  const found = withFindings(profile, findings, isMapInverted);
  const shown = findings.filter(({ isFound }) => isFound).map(({ name }) => name);
  const size = profile.vendor === 'GE' && !profile.microteslaPerCount ? (found.microteslaPerCount ?? 1) : 1;
  return {
    findings: findings.map((one) =>
      one.unit === 'counts' ? { ...one, gain: one.gain / size, error: one.error / size } : one,
    ),
    profile: withProof(
      { ...found, countScales: countScalesOf(first, second, profile, step) },
      scanner.pose.position,
      shown,
    ),
    ...withNotices(
      notices,
      noticeIf(
        isMapInverted,
        'test-phase-inverted',
        "The map rose with the frequency, so this scanner's phase runs the other way. The profile now says so.",
      ),
      noticeIf(
        missed.length > 0,
        'test-channel-missed',
        `The maps do not show the step on ${inWords(missed, 9)} clearly, so that stays as it was in the profile.`,
      ),
    ),
  };
}

/** The size of GE's count, and a calibration without cross terms for each channel that differs from its vendor's. */
function withFindings(
  profile: ScannerProfile,
  findings: readonly TestFinding[],
  isMapInverted: boolean,
): ScannerProfile {
  const shims = findings.filter(({ name, isFound }) => isFound && name !== 'f0');
  const counted = shims.filter(({ name, unit }) => unit === 'counts' && !profile.calibration?.[name]);
  const assumedSize = profile.microteslaPerCount ?? 1;
  const size =
    counted.length > 0
      ? +(
          assumedSize *
          quantile(
            Float64Array.from(counted, ({ gain }) => Math.abs(gain)),
            0.5,
          )
        ).toPrecision(3)
      : profile.microteslaPerCount;
  const responses = shims.flatMap((finding) => {
    const isCounted = counted.includes(finding);
    const { name, gain } = finding;
    if (Math.abs(gain * (isCounted ? assumedSize / (size ?? 1) : 1) - 1) <= SAME_GAIN) return [];
    const response = profile.calibration?.[name] ?? {
      [name]: isCounted ? toolboxUnitsPerCount(assumedSize) : 1,
    };
    return [
      [
        name,
        Object.fromEntries(
          Object.entries(response).map(([term, amount]) => [term, +(amount * gain).toPrecision(4)]),
        ),
      ] as const,
    ];
  });
  const falls = profile.invertsPhase ?? profile.vendor === 'GE';
  // An inverted GE gradient must not be mistaken for a calibration on phase that was not inverted.
  const statesPhase = isMapInverted || counted.some(({ gain }) => gain < 0);
  return {
    ...profile,
    microteslaPerCount: size,
    invertsPhase: statesPhase ? falls !== isMapInverted : profile.invertsPhase,
    calibration:
      responses.length > 0
        ? { ...profile.calibration, ...Object.fromEntries(responses) }
        : profile.calibration,
  };
}

/** Where a Siemens scan gives no scale, the step in the console's units over the step in counts does. */
function countScalesOf(
  first: Described,
  second: Described,
  profile: ScannerProfile,
  step: readonly TestStep[],
): ScannerProfile['countScales'] {
  const [before, after] = [first, second].map((scan) => numbersOf(scan, 'ShimSetting') ?? []);
  const known = scalesOf(first, profile.vendor, profile);
  const scales = CONSOLE_CHANNELS.flatMap((name, n) => {
    const [change, counts] = [step.find((one) => one.name === name)?.change, after[n] - before[n]];
    return profile.vendor === 'Siemens' && !known[n] && change && Math.abs(counts) >= 20
      ? [[name, +(change / counts).toPrecision(4)] as const]
      : [];
  });
  return scales.length > 0 ? { ...profile.countScales, ...Object.fromEntries(scales) } : profile.countScales;
}

/** The newest field map among some scans, with the phase's sign as the profile has it. */
export async function testMapOf(
  study: Study,
  profile: ScannerProfile,
  store: ContentStore,
  options?: PreludeOptions,
): Promise<FieldMap> {
  const map = await makeFieldMap(
    study,
    parseSettings({ fieldMap: { scanners: [profile] } }).fieldMap,
    store,
    options,
  );
  checkIsScannerOf(profile, map);
  return map;
}
