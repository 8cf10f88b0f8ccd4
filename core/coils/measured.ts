/** Each channel's field per unit, from field maps taken at known settings. See docs/hardware.md. */
import { InputError } from '../errors.ts';
import { meanVolume, quantile } from '../image/statistics.ts';
import { mapVolume, type Volume } from '../image/volume.ts';
import { range, sum, unique } from '../lists.ts';
import { type Notice, notice, type WithNotices, withNotices } from '../notice.ts';

export interface Measurement {
  /** An index into the channels. At a current of 0 it does not matter which. */
  readonly channel: number;
  /** The change from the usual setting, in the channel's unit. */
  readonly current: number;
  /** On any one clock. */
  readonly timeS: number;
  /** All on one grid, with NaN where the field was not measured. */
  readonly fieldHz: Volume;
  /** The map is only known to within a multiple of this. */
  readonly periodHz?: number;
}

export interface ChannelFit {
  /** In Hz per unit. It is 0 for a dead channel, and NaN where any map is. */
  readonly profile: Volume;
  readonly isDead: boolean;
  readonly rmsHzPerUnit: number;
  /** Each map's current, and the current that its field shows. On a linear channel they are equal. */
  readonly currents: readonly number[];
  readonly apparentCurrents: readonly number[];
  /** What the lines leave. With two currents they leave nothing, and this is absent. */
  readonly residualHz?: number;
  readonly rSquared?: number;
}

export interface MeasuredProfiles extends WithNotices {
  readonly channels: readonly ChannelFit[];
  /** The frequency at each map without current, relative to the first. */
  readonly drift: { readonly timesS: readonly number[]; readonly hz: readonly number[] };
}

type Point = Pick<Measurement, 'current' | 'fieldHz' | 'periodHz'>;

/** About what two field maps of a phantom differ by with no change at all. */
const NOISE_HZ = 1.5;

const shifted = (volume: Volume, byHz: number): Volume => mapVolume(volume, (hz) => hz + byHz);
const medianStepHz = (from: Volume, to: Volume): number =>
  quantile(
    to.data.map((hz, voxel) => hz - from.data[voxel]),
    0.5,
  );
const wholePeriods = (hz: number, periodHz = 0): number => periodHz * Math.round(hz / periodHz) || 0;

/** @param names of the channels. One without a map at any current is dead. */
export function fitProfiles(
  names: readonly string[],
  all: readonly Measurement[],
  removesDrift = true,
): MeasuredProfiles {
  if (all.length === 0)
    throw new InputError('Every channel is dead: there is no field map. Give the maps of at least one.');
  const unmeasured = mapVolume(meanVolume(all.map(({ fieldHz }) => fieldHz)), (hz) => 0 * hz);
  if (!unmeasured.data.includes(0))
    throw new InputError(
      'No voxel was measured in all the field maps. Lower the threshold, and check that the phantom did not move.',
    );
  const maps = all.map((one) => ({
    ...one,
    fieldHz: mapVolume(one.fieldHz, (hz, voxel) => hz + unmeasured.data[voxel]),
  }));

  const zeros = maps.filter(({ current }) => current === 0).sort((a, b) => a.timeS - b.timeS);
  const drift = { timesS: zeros.map(({ timeS }) => timeS), hz: zeros.map(() => 0) };
  for (let n = 1; n < zeros.length; n++) {
    const stepHz = medianStepHz(zeros[n - 1].fieldHz, zeros[n].fieldHz);
    const turnsHz = wholePeriods(stepHz, zeros[n].periodHz);
    zeros[n].fieldHz = shifted(zeros[n].fieldHz, -turnsHz);
    drift.hz[n] = drift.hz[n - 1] + stepHz - turnsHz;
  }
  if (removesDrift) for (const map of maps) map.fieldHz = shifted(map.fieldHz, -driftAt(drift, map.timeS));

  const channels = names.map((name, channel) => {
    const own = maps.filter((map) => map.channel === channel);
    const borrows = zeros.length > 0 && own.length > 0 && own.every(({ current }) => current !== 0);
    const points = borrows
      ? [...own, { ...zeros[0], fieldHz: meanVolume(zeros.map(({ fieldHz }) => fieldHz)) }]
      : own;
    if (own.length === 0)
      return { profile: unmeasured, isDead: true, rmsHzPerUnit: 0, currents: [], apparentCurrents: [] };
    if (unique(points.map(({ current }) => current)).length > 1) return fitChannel(aligned(points));
    throw new InputError(
      `Channel ${name} has one current only (${points[0].current}), which gives no slope. Add a map at another current, or at 0.`,
    );
  });
  return {
    channels,
    drift,
    ...withNotices(channels.flatMap((fit, c) => checkChannel(fit, names[c], channels))),
  };
}

/** Straight between the maps without current, and on along the whole run's trend beyond them. */
function driftAt({ timesS, hz }: MeasuredProfiles['drift'], timeS: number): number {
  const last = timesS.length - 1;
  if (last < 1) return 0;
  const after = timesS.findIndex((other) => other > timeS);
  const [from, to] = after > 0 ? [after - 1, after] : [0, last];
  return hz[from] + (((hz[to] - hz[from]) * (timeS - timesS[from])) / (timesS[to] - timesS[from]) || 0);
}

/** Gives each map the whole turns that keep it on the line of those at smaller currents. */
function aligned(points: readonly Point[]): Point[] {
  const [first, ...rest] = points.toSorted((a, b) => Math.abs(a.current) - Math.abs(b.current));
  let [moment, squares] = [0, 0];
  const others = rest.map((point) => {
    const change = point.current - first.current;
    const stepHz = medianStepHz(first.fieldHz, point.fieldHz);
    const turnsHz = wholePeriods(stepHz - ((change * moment) / squares || 0), point.periodHz);
    moment += change * (stepHz - turnsHz);
    squares += change ** 2;
    return { ...point, fieldHz: shifted(point.fieldHz, -turnsHz) };
  });
  return [first, ...others].sort((a, b) => a.current - b.current);
}

function fitChannel(points: readonly Point[]): ChannelFit {
  const currents = points.map(({ current }) => current);
  const meanCurrent = sum(currents) / currents.length;
  const swings = currents.map((current) => current - meanCurrent);
  const swingSquares = sum(swings.map((swing) => swing ** 2));
  const middle = meanVolume(points.map(({ fieldHz }) => fieldHz));
  const profile = mapVolume(
    middle,
    (_, voxel) =>
      points.reduce((total, { fieldHz }, n) => total + swings[n] * fieldHz.data[voxel], 0) / swingSquares,
  );
  const overVoxels = (of: (voxel: number) => number): number => {
    let [total, count] = [0, 0];
    for (let voxel = 0; voxel < profile.data.length; voxel++) {
      if (Number.isNaN(profile.data[voxel])) continue;
      total += of(voxel);
      count++;
    }
    return total / count;
  };
  const swingHz = (n: number, voxel: number): number => points[n].fieldHz.data[voxel] - middle.data[voxel];
  const power = overVoxels((voxel) => profile.data[voxel] ** 2);
  const left = sum(
    range(points.length).map((n) =>
      overVoxels((voxel) => (swingHz(n, voxel) - swings[n] * profile.data[voxel]) ** 2),
    ),
  );
  return {
    profile,
    isDead: false,
    rmsHzPerUnit: Math.sqrt(power),
    currents,
    apparentCurrents: points.map(
      (_, n) => meanCurrent + (overVoxels((voxel) => swingHz(n, voxel) * profile.data[voxel]) / power || 0),
    ),
    ...(points.length > 2 && {
      residualHz: Math.sqrt(left / points.length),
      rSquared: 1 - (left / (left + power * swingSquares) || 0),
    }),
  };
}

function checkChannel(fit: ChannelFit, name: string, all: readonly ChannelFit[]): Notice[] {
  if (fit.isDead) return [];
  const swingHz = ({ rmsHzPerUnit, currents }: ChannelFit): number =>
    rmsHzPerUnit * (Math.max(...currents) - Math.min(...currents));
  const usualHz = quantile(
    Float64Array.from(
      all.filter(({ isDead }) => !isDead),
      swingHz,
    ),
    0.75,
  );
  if (swingHz(fit) < Math.max(NOISE_HZ, 0.03 * usualHz))
    return [
      notice(
        'channel-without-field',
        `Channel ${name} shows almost no field. If it is dead, leave out its maps, so that its noise is not fitted.`,
      ),
    ];
  return (fit.rSquared ?? 1) < 0.98
    ? [
        notice(
          'channel-not-linear',
          `Channel ${name} is not linear (R² ${fit.rSquared?.toFixed(2)}). Check its currents, its amplifier, and its maps for wraps.`,
        ),
      ]
    : [];
}
