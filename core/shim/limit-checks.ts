/** What the limits, or their absence, did to a shim. */
import { type BasisName, microteslaPerUnit } from '../coils/bases.ts';
import { type Channel, channelIndices, type CoilInfo, isAtLimit } from '../coils/coil.ts';
import type { ByChannel } from '../formats/console-text.ts';
import { inWords } from '../lists.ts';
import { type Notice, noticeIf } from '../notice.ts';
import type { Changes } from './guard.ts';

/** A coil's amplifiers are usually what holds it back, so only the scanner's limits are worth a look. */
export function checkLimitsBind(coils: readonly CoilInfo[], changes: Changes): Notice[] {
  return channelIndices(coils).flatMap((indices, c) => {
    const { name, kind, channels } = coils[c];
    const held = channels.filter((channel, j) =>
      changes.some((row) => row[indices[j]] !== 0 && isAtLimit(channel, row[indices[j]])),
    );
    const [assumed, known] = [true, false].map((wanted) =>
      held.filter(({ limitsFrom }) => (limitsFrom === 'assumed') === wanted),
    );
    const areAt = (some: readonly Channel[]): string =>
      `${inWords(some.map((channel) => channel.name))} ${some.length > 1 ? 'are' : 'is'} at`;
    if (kind === 'custom')
      return noticeIf(held.length > 0, 'coil-limit-binds', `Of ${name}, ${areAt(held)} a limit.`);
    const blind = known.some(({ inUse }) => inUse === undefined)
      ? ' Where the value in use is unknown, only the change was limited: check the sum on the console.'
      : '';
    return [
      ...noticeIf(
        known.length > 0,
        'limit-binds',
        `${areAt(known)} the scanner's limit, and the other channels make up for that as far as they can.${blind}`,
      ),
      ...noticeIf(
        assumed.length > 0,
        'assumed-limit-binds',
        `${areAt(assumed)} the lowest limit known for this gradient coil. If this scanner's own limits are wider, giving them improves the shim.`,
      ),
    ];
  });
}

/** In µT/m², the most that any known scanner gives: the Terra's. */
const STRONGEST: ByChannel<number> = { Z2: 9360, ZX: 4680, ZY: 4620, 'X2-Y2': 4620, XY: 4560 };

/** The console would clip such a value, and the other channels would then cancel a field that is not there. */
export function checkIsWithinReach(
  basis: BasisName,
  channels: readonly Channel[],
  changes: Changes,
): Notice[] {
  const beyond = channels.filter(({ name, order, min, max }, j) => {
    if (order !== 2 || min !== undefined || max !== undefined) return false;
    const microtesla = microteslaPerUnit(basis, channels[j]);
    return changes.some((row) => Math.abs(row[j]) * microtesla > (STRONGEST[name] ?? Infinity));
  });
  return noticeIf(
    beyond.length > 0,
    'beyond-any-scanner',
    `The change of ${inWords(beyond.map(({ name }) => name))} is more than any known scanner gives, and this one's limits are unknown. Clipped at the console, it is worse than no shim. Give the limits.`,
  );
}
