/** From scans at known currents to profiles, for a coil or for a scanner's own shims. */
import { basisOf } from '../../coils/bases.ts';
import { calibrate, type ChannelResponse } from '../../coils/calibration.ts';
import { onGeConsole, TOOLBOX_MICROTESLA } from '../../coils/ge.ts';
import { fitProfiles, type MeasuredProfiles, type Measurement } from '../../coils/measured.ts';
import { nucleusOf } from '../../coils/nucleus.ts';
import { poseOf } from '../../coils/pose.ts';
import type { ScannerProfile } from '../../coils/profile.ts';
import { shimFromPatient } from '../../coils/scanner.ts';
import { InputError } from '../../errors.ts';
import { acquisitionTimeS, type Described, numberOf, numbersOf } from '../../formats/sidecar.ts';
import { describeShape, mapVolume, sameGrid, type Volume } from '../../image/volume.ts';
import { sum, unique } from '../../lists.ts';
import { commandWording, type Notice, notice } from '../../notice.ts';

/** A field map that was taken with one channel at one current. */
export interface CurrentMap extends Described, Pick<Measurement, 'channel' | 'current'> {
  readonly fieldHz: Volume;
  readonly echoTimesS: readonly number[];
}

const DAY_S = 86_400;

/** @param maps without times of their own, in the order of their acquisition */
export function measureProfiles(
  names: readonly string[],
  maps: readonly CurrentMap[],
  removesDrift = true,
): MeasuredProfiles {
  const first = maps.at(0);
  const stray = first && maps.find(({ fieldHz }) => !sameGrid(fieldHz, first.fieldHz));
  if (stray)
    throw new InputError(
      `${stray.name} (${describeShape(stray.fieldHz)}) is not on the grid of ${first.name} (${describeShape(first.fieldHz)}). Acquire all maps with the same slices.`,
    );
  const clock = maps.map((map) => acquisitionTimeS(map) ?? NaN);
  const isTimed = clock.every(Number.isFinite) && unique(clock).length === clock.length;
  // A scanner that finds its frequency again between maps hides that much of their field. One rounded to 1 kHz tells nothing.
  const frequenciesHz = maps.map((map) => Math.round(1e6 * (numberOf(map, 'ImagingFrequency') ?? 0)));
  const areExact = frequenciesHz.every(Boolean) && frequenciesHz.some((hz) => hz % 1000 !== 0);
  // Profiles are for protons.
  const ratio = first ? nucleusOf(first).ratio : 1;
  const measurements = maps.map(({ channel, current, fieldHz, echoTimesS }, n) => ({
    channel,
    current,
    timeS: isTimed ? clock[n] - DAY_S * Math.round((clock[n] - clock[0]) / DAY_S) : n,
    fieldHz: mapVolume(fieldHz, (hz) => (hz + (areExact ? frequenciesHz[n] - frequenciesHz[0] : 0)) / ratio),
    periodHz: echoTimesS.length > 1 ? 1 / ratio / Math.abs(echoTimesS[1] - echoTimesS[0]) : undefined,
  }));
  return fitProfiles(names, measurements, removesDrift);
}

/** For a coil's maps, in which the scanner's own shim must stay as it is. */
export function checkShimStayed(maps: readonly CurrentMap[]): Notice[] {
  const shims = maps.map((map) => numbersOf(map, 'ShimSetting')?.join());
  const other = maps.find((_, n) => shims[n] && shims[0] && shims[n] !== shims[0]);
  return other
    ? [
        notice(
          'shim-changed-between-maps',
          `${other.name} was acquired with another scanner shim than ${maps[0].name}, and the difference is taken for the coil's field. Fix the shim, and scan again.`,
        ),
      ]
    : [];
}

/** The profile with the measured channels' responses in its calibration. Those of other channels stay. */
export function calibrateScanner(
  profile: ScannerProfile,
  names: readonly string[],
  { channels }: MeasuredProfiles,
  scan: Described,
): { profile: ScannerProfile; responses: ChannelResponse[]; notices: readonly Notice[]; warnings: string[] } {
  const notices: Notice[] = [];
  const toShim = shimFromPatient(
    profile.vendor,
    poseOf(scan, (told) => notices.push(told)),
    profile,
  );
  const measured = new Map(
    channels.flatMap((fit, c) => (fit.isDead ? [] : [[names[c], fit.profile] as const])),
  );
  const ideal = basisOf(profile.vendor, profile);
  const found = calibrate(ideal, toShim, measured);
  const sized = withCountSize(profile, found);
  // The stored calibration is in terms of `basisOf`. What is shown is in the console's own.
  const responses =
    profile.vendor === 'GE'
      ? calibrate(onGeConsole(ideal, { ...sized, calibration: undefined }), toShim, measured)
      : found;

  const calibration = {
    ...profile.calibration,
    ...Object.fromEntries(found.map(({ name, response }) => [name, response])),
  };
  notices.push(...checkResponses(responses));
  return { profile: { ...sized, calibration }, responses, notices, warnings: notices.map(commandWording) };
}

function checkResponses(responses: readonly ChannelResponse[]): Notice[] {
  const notices: Notice[] = [];
  for (const { name, gain, unexplained } of responses) {
    if (Math.abs(gain) < 0.2)
      notices.push(
        notice(
          'channel-wrong-shape',
          `${name} makes almost none of its own shape. Check which maps are assigned to it, and their unit.`,
        ),
      );
    else if (unexplained > 0.1 * Math.abs(gain))
      notices.push(
        notice(
          'channel-unexplained',
          `Harmonics leave ${Math.round(100 * unexplained)} % of ${name} unexplained. Use a larger step, or look for wraps.`,
        ),
      );
  }
  if (responses.length > 1 && responses.every(({ gain }) => gain < 0))
    notices.push(
      notice(
        'all-channels-inverted',
        "Every channel is inverted, which points to the sign of the scanner's phase. Invert that in the profile and calibrate again, or f0 will have the wrong sign.",
      ),
    );
  return notices;
}

/** A GE profile that lacks the size of a count takes that of its measured first order. */
function withCountSize(profile: ScannerProfile, responses: readonly ChannelResponse[]): ScannerProfile {
  const gains = responses
    .filter(({ name }) => ['X', 'Y', 'Z'].includes(name))
    .map(({ gain }) => Math.abs(gain));
  if (profile.vendor !== 'GE' || profile.microteslaPerCount || gains.length === 0) return profile;
  return {
    ...profile,
    microteslaPerCount: +((TOOLBOX_MICROTESLA * sum(gains)) / gains.length).toPrecision(3),
  };
}
