import { channelIndices, channelsOf, type CoilInfo } from '../../coils/coil.ts';
import { InputError } from '../../errors.ts';
import { inWords, range, unique } from '../../lists.ts';
import type { CoordinateSystem } from '../../shim/coordinate-systems.ts';
import type { ShimProblem } from '../../shim/problem.ts';

type OffChannels = ShimProblem['offChannels'];

/** Channels that are set by hand are switched off at that change. A name that several coils have is written `coil/name`. */
export function withHeldChanges(
  {
    offChannels,
    heldChanges = {},
    coordinateSystem,
  }: {
    readonly coordinateSystem?: CoordinateSystem;
    readonly offChannels?: OffChannels;
    readonly heldChanges?: Readonly<Record<string, number>>;
  },
  coils: readonly CoilInfo[],
  sliceCount: number,
): OffChannels {
  const channels = channelIndices(coils).flatMap((indices, c) =>
    indices.map((index, j) => ({
      index,
      names: [coils[c].channels[j].name, `${coils[c].name}/${coils[c].channels[j].name}`],
    })),
  );
  const held = new Map(
    Object.entries(heldChanges).map(([wanted, change]) => {
      const found = channels.filter(({ names }) =>
        names.some((name) => name.toLowerCase() === wanted.toLowerCase()),
      );
      if (found.length === 1) return [found[0].index, change];
      const choices =
        found.length > 1 ? found.map(({ names }) => names[1]) : channels.map(({ names }) => names[0]);
      throw new InputError(
        `${found.length > 1 ? 'Several channels are' : 'No channel is'} called "${wanted}". Hold one of ${inWords(choices, 12)} (--hold).`,
      );
    }),
  );
  const firstOrder = channelsOf(coils).filter(({ order }, index) => order === 1 && held.has(index));
  if (coordinateSystem === 'gradient-cs' && firstOrder.length > 0)
    throw new InputError(
      `${firstOrder[0].name} cannot be held while the first order is fitted along read, phase and slice. Fit it in the shim axes.`,
    );
  const off = unique(offChannels?.indices ?? []).sort((a, b) => a - b);
  // Values of the wrong shape are left for the solver to refuse.
  const isMisshapen = offChannels?.changes?.some(
    (row, _, rows) => row.length !== off.length || rows.length !== sliceCount,
  );
  if (held.size === 0 || isMisshapen) return offChannels;
  const indices = unique([...off, ...held.keys()]).sort((a, b) => a - b);
  const changeOf = (slice: number, index: number): number =>
    held.get(index) ?? offChannels?.changes?.[slice][off.indexOf(index)] ?? 0;
  return {
    indices,
    changes: range(sliceCount).map((slice) => indices.map((index) => changeOf(slice, index))),
  };
}
