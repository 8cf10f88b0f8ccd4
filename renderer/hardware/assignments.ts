import type { MeasurementScans, ScannerProfile } from '../../electron/contract/index.ts';
import { unitsPerCount } from './scanner.ts';

/** What was changed for one field map. */
export interface Assignment {
  readonly channel: number | 'zero' | 'unused';
  readonly current: number;
}

/** Each channel takes as many maps as there are currents. */
export function inTurn({ maps }: MeasurementScans, currents: readonly number[]): Assignment[] {
  return maps.map(({ fault }, n) => {
    const current = currents[n % currents.length];
    return { channel: fault ? 'unused' : current === 0 ? 'zero' : Math.floor(n / currents.length), current };
  });
}

/** From the shim that each scan recorded. A channel's usual value is its most frequent one. */
export function fromShimChanges({ maps }: MeasurementScans, profile: ScannerProfile): Assignment[] {
  const usual = (place: number): number => {
    const values = maps.map(({ shimCounts }) => shimCounts?.[place] ?? NaN);
    const timesSeen = (value: number): number => values.filter((other) => other === value).length;
    return values.toSorted((a, b) => timesSeen(b) - timesSeen(a))[0];
  };
  return maps.map(({ shimCounts, shimScales, fault }) => {
    const changed = (shimCounts ?? []).flatMap((count, place) => (count === usual(place) ? [] : [place]));
    if (fault || !shimCounts || changed.length > 1) return { channel: 'unused', current: 0 };
    if (changed.length === 0) return { channel: 'zero', current: 0 };
    const [channel] = changed;
    return {
      channel,
      current: +(
        (shimCounts[channel] - usual(channel)) *
        (unitsPerCount(profile, shimScales)[channel] ?? 0)
      ).toFixed(3),
    };
  });
}
