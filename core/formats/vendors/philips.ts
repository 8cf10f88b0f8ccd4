/** What Philips' files tell of the table and the shim. See docs/signs-and-coordinates.md. */
import { range } from '../../lists.ts';
import { type Described, numbersOf, type Sidecar } from '../sidecar.ts';
import { asBuffer, elementIn } from './bytes.ts';

/** From (2001,105F) > (2005,143C), which the converter loses in implicit VR. A value that is not set is 1.7·10³⁸. */
function tablePositionIn(file: Buffer): number[] | undefined {
  const value = elementIn(file, '2005143C', ['FL'], 4);
  const alongMm = value?.length === 4 ? value.readFloatLE() : NaN;
  return Math.abs(alongMm) < 5000 ? [0, 0, -alongMm.toFixed(3) || 0] : undefined;
}

const [FIRST_ENTRY, ENTRY_BYTES] = [32, 50];
const [FLOAT, INTEGER] = [0, 1];

/** One parameter of a named set in a Raw Data object. No document describes this layout, so whatever does not fit it is unknown. */
function parameterIn(raw: Buffer, setName: string, name: string): number[] | undefined {
  const named = raw.indexOf(setName);
  const set = named < 0 ? undefined : elementIn(raw, '20051144', ['OW', 'OB'], raw.length, named);
  if (!set || set.length < FIRST_ENTRY) return undefined;
  const end = FIRST_ENTRY + ENTRY_BYTES * set.readUInt32LE(28);
  for (let entry = FIRST_ENTRY; entry < end && end <= set.length; entry += ENTRY_BYTES) {
    if (!set.toString('latin1', entry, entry + 33).startsWith(`${name}\0`)) continue;
    const [type, count, , offset] = range(4).map((n) => set.readUInt32LE(entry + 34 + 4 * n));
    const start = entry + 46 + offset;
    if (![FLOAT, INTEGER].includes(type) || start < end || start + 4 * count > set.length) return undefined;
    return range(count).map((n) =>
      type === FLOAT ? +set.readFloatLE(start + 4 * n).toPrecision(6) : set.readInt32LE(start + 4 * n),
    );
  }
  return undefined;
}

/** Far beyond any shim, in mT/m or mT/m². */
const MOST_SHIM = 50;

/** X, Y and Z, and the second order if the scanner has one. */
function shimIn(raw: Buffer): number[] | undefined {
  const order = parameterIn(raw, 'PDF_HARDWARE_PARS', 'HW_max_shim_order')?.at(0) ?? 1;
  const count = order >= 2 ? 8 : 3;
  const values = parameterIn(raw, 'PDF_PREP_PARS', 'PR_HS_shimtool_shims')?.slice(0, count);
  return values?.length === count && values.every((value) => Math.abs(value) < MOST_SHIM)
    ? values
    : undefined;
}

/**
 * The keys that the sidecar gains.
 *
 * @param raw the Raw Data object of the same series
 */
export function philipsFacts(image: Described, bytes: Uint8Array, raw?: Uint8Array): Sidecar {
  const isTableKnown = numbersOf(image, 'TablePosition')?.some(Boolean);
  return {
    TablePosition: isTableKnown ? undefined : tablePositionIn(asBuffer(bytes)),
    ShimValues: raw && shimIn(asBuffer(raw)),
  };
}
