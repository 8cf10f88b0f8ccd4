/** GE's channels as its console counts them. `basisOf` gives Shimming Toolbox's, which point the other way. */
import { type Described, marksOf, vendorOf } from '../formats/sidecar.ts';
import { lookUp } from '../formats/text.ts';
import { type Notice, notice, noticeIf } from '../notice.ts';
import type { Basis, BasisChannel } from './bases.ts';
import type { Channel } from './coil.ts';
import type { ScannerProfile } from './profile.ts';

/** Shimming Toolbox's unit of the first order, in µT/m. No known model has a smaller count. */
export const TOOLBOX_MICROTESLA = 0.1;

/** How many of Shimming Toolbox's units one of the console's makes: a count, or 1 µT/m where a count's size is unknown. */
export function toolboxUnitsPerCount(microteslaPerCount = 1): number {
  return -microteslaPerCount / TOOLBOX_MICROTESLA;
}

/**
 * X, Y and Z towards right, anterior and superior, in whole counts if their size is known, and the second order in whole mA.
 *
 * @param basis with the profile's calibration. A channel that was measured is in counts already.
 */
export function onGeConsole(basis: Basis, profile?: ScannerProfile): Basis {
  const size = profile?.microteslaPerCount;
  const factor = toolboxUnitsPerCount(size);
  const channels = basis.channels.map((channel): BasisChannel => {
    if (channel.order !== 1) return { ...channel, isWhole: channel.order === 2 || undefined };
    if (profile?.calibration?.[channel.name]) return { ...channel, unit: 'counts', isWhole: true };
    return {
      ...channel,
      unit: size ? 'counts' : 'µT/m',
      isWhole: size !== undefined,
      typicalRange: channel.typicalRange / Math.abs(factor),
      at: (u, v, w) => factor * channel.at(u, v, w),
    };
  });
  return { ...basis, channels };
}

/** Whether a map, or the images that make it, still have the sign of GE's exported phase. */
export function hasGePhaseSign(scan: Described, isReadyMap: boolean): boolean {
  return vendorOf(scan) === 'GE' && (!isReadyMap || lookUp(scan.sidecar, 'PhaseInverted') === false);
}

/** Whether a map was made from GE's phase, and not by the scanner. */
export function isFromGePhase(map: Described): boolean {
  const marks = marksOf(map, 'ImageType');
  return (
    vendorOf(map) === 'GE' &&
    (lookUp(map.sidecar, 'PhaseInverted') !== undefined ||
      (marks.includes('PHASE') && !marks.includes('FIELDMAPHZ')))
  );
}

/** The console's axes are right only together with a map that has the field's own sign. */
export function checkGeConsole(
  map: Described,
  channels: readonly Channel[],
  profile?: ScannerProfile,
): Notice[] {
  const isInverted = lookUp(map.sidecar, 'PhaseInverted');
  const gains = ['X', 'Y', 'Z'].flatMap((name) => profile?.calibration?.[name]?.[name] ?? []);
  return [
    ...noticeIf(
      isFromGePhase(map) && isInverted !== true && profile?.invertsPhase !== false,
      'ge-map-inverted',
      `GE's exported phase falls as the field rises, and ${map.name} ${isInverted === false ? 'has' : 'may still have'} that sign. The shim would then double the error. Change the sign of the map.`,
    ),
    ...noticeIf(
      gains.length > 0 && gains.every((gain) => gain > 0) && profile?.invertsPhase === undefined,
      'ge-calibration-inverted',
      "The scanner's calibration has the sign of GE's exported phase, which is the opposite of the field's. Calibrate it again.",
    ),
    ...noticeIf(
      channels.some(({ order, isWhole }) => order === 1 && !isWhole),
      'ge-count-unknown',
      "X, Y and Z are changes in µT/m, not the console's counts, whose size differs between GE's models. A test scan finds it for the scanner's profile.",
    ),
  ];
}

export const TOOLBOX_UNITS_NOTICE: Notice = notice(
  'ge-toolbox-units',
  "These are Shimming Toolbox's numbers for GE, not the console's counts: X, Y and Z point the other way there, in a unit that differs between models. To type them at the console, give the scanner's profile.",
);
