import { basisOf } from '../coils/bases.ts';
import { channelIndices, isFrequency } from '../coils/coil.ts';
import { scalesOf } from '../coils/in-use.ts';
import type { ScannerInfo } from '../coils/scanner.ts';
import { type Described, numbersOf, type Sidecar, withoutPatient } from '../formats/sidecar.ts';
import type { ShimValues } from '../shim/static.ts';

/**
 * The sidecar of the predicted map. After a volume shim it holds the scanner's new settings, so that the map can be
 * shimmed again. A setting that changed by an amount that cannot be expressed in `ShimSetting`'s counts becomes null.
 */
export function predictedSidecar(fieldMap: Described, shim: ShimValues, scanner?: ScannerInfo): Sidecar {
  const sidecar: Record<string, unknown> = { ...withoutPatient(fieldMap.sidecar), Units: 'Hz' };
  const coil = shim.coils.findIndex(({ kind }) => kind === 'scanner');
  if (!scanner || coil < 0 || shim.groups.length > 1) return sidecar;

  const fitted = shim.coils[coil].channels.map((channel, j) => ({
    channel,
    newValue:
      channel.inUse === undefined
        ? undefined
        : channel.inUse + shim.changes[0][channelIndices(shim.coils)[coil][j]],
  }));
  const frequencyHz = fitted.find(({ channel }) => isFrequency(channel))?.newValue;
  if (frequencyHz !== undefined) sidecar.ImagingFrequency = Math.round(frequencyHz) / 1e6;

  const names = basisOf(scanner.basis)
    .channels.slice(1)
    .map(({ name }) => name);
  const scales = scalesOf(fieldMap, scanner.basis, scanner.profile);
  const counts = numbersOf(fieldMap, 'ShimSetting')?.map((count, index) => {
    const entry = fitted.find(({ channel }) => channel.name === names[index]);
    if (!entry) return count;
    const scale = shim.coils[coil].hasToolboxUnits ? undefined : scales[index]?.scale;
    return entry.newValue === undefined || scale === undefined
      ? null
      : Number((entry.newValue / scale).toPrecision(6));
  });
  if (counts) sidecar.ShimSetting = counts;
  const values = numbersOf(fieldMap, 'ShimValues')?.map((value, index) => {
    const entry = fitted.find(({ channel }) => channel.name === names[index]);
    return entry ? (entry.newValue ?? null) : value;
  });
  if (values) sidecar.ShimValues = values;
  return sidecar;
}
