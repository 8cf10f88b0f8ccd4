/** A map is in Hz of the nucleus that was imaged, so every channel's profile scales with that nucleus' γ. */
import { type Described, numberOf, textOf } from '../formats/sidecar.ts';
import { type Notice, notice, noticeIf } from '../notice.ts';
import type { Coil } from './coil.ts';
import { HZ_PER_MICROTESLA } from './harmonics.ts';

/** γ/2π in Hz/µT, which is MHz/T. */
const NUCLEI: Readonly<Record<string, number>> = {
  '1H': HZ_PER_MICROTESLA,
  '19F': 40.078,
  '31P': 17.235,
  '23Na': 11.262,
  '13C': 10.708,
  '2H': 6.536,
};

/** A magnet's true field over its nominal one lies from 0.96, at Siemens' "3 T", to a little over 1. */
const USUAL_FIELD_RATIO = 0.985;
const FIELD_RATIO_SPREAD = 0.05;

export interface Nucleus {
  readonly name: string;
  /** Its γ over the proton's. */
  readonly ratio: number;
  readonly notices: readonly Notice[];
}

/** `23Na`, `Na23` and `²³NA` are one. */
function spelled(text: string): string {
  const plain = text.normalize('NFKC').toUpperCase();
  return plain.replace(/\D/g, '') + plain.replace(/[^A-Z]/g, '');
}

/** The frequency is what the scanner did, so it wins over a name that does not fit it.  */
export function nucleusOf(scan: Described, otherwise = '1H'): Nucleus {
  const stated = textOf(scan, 'ImagedNucleus');
  const named = Object.keys(NUCLEI).find((name) => stated && spelled(name) === spelled(stated));
  const mhzPerTesla =
    (numberOf(scan, 'ImagingFrequency') || NaN) / (numberOf(scan, 'MagneticFieldStrength') || NaN);
  const misfit = (name: string): number =>
    Math.abs(Math.log(mhzPerTesla / (USUAL_FIELD_RATIO * NUCLEI[name])));
  const [nearest] = Object.keys(NUCLEI)
    .filter((name) => misfit(name) < FIELD_RATIO_SPREAD)
    .sort((a, b) => misfit(a) - misfit(b)) as (string | undefined)[];
  const name = named && !(misfit(named) > FIELD_RATIO_SPREAD) ? named : (nearest ?? named ?? otherwise);

  const isUnknown =
    !named && name !== nearest
      ? Boolean(stated) || mhzPerTesla > 0
      : !named && Boolean(stated) && name !== '1H';
  const notices = isUnknown
    ? [
        notice(
          'nucleus-unknown',
          `${scan.name} is of ${stated ?? `a nucleus at ${+mhzPerTesla.toPrecision(4)} MHz/T`}, which ShimDesk does not know. It is taken for ${name}, so the values may be off by a factor.`,
        ),
      ]
    : [
        ...noticeIf(
          named !== undefined && name !== named,
          'nucleus-contradicted',
          `${scan.name} is marked as ${named}, but has the frequency of ${name}, and is taken for that.`,
        ),
        ...noticeIf(
          name !== '1H',
          'other-nucleus',
          `${scan.name} is of ${name}, and its frequencies are that nucleus'.`,
        ),
      ];
  return { name, ratio: NUCLEI[name] / HZ_PER_MICROTESLA, notices };
}

/** A coil whose profiles are for protons, as another nucleus sees it. */
export function seenBy({ ratio }: Nucleus, coil: Coil): Coil {
  if (ratio === 1) return coil;
  return {
    ...coil,
    fieldsAt: (positionsMm) => coil.fieldsAt(positionsMm).map((field) => field.map((hz) => ratio * hz)),
  };
}
