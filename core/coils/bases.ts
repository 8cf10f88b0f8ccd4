import builtInGeCalibration from '../../resources/ge-second-order.json' with { type: 'json' };
import { InputError } from '../errors.ts';
import type { Vendor } from '../formats/sidecar.ts';
import { type Affine, type Vec3, vec3 } from '../image/affine.ts';
import { HZ_PER_MICROTESLA, type Polynomial, SHIM_POLYNOMIALS } from './harmonics.ts';
import { signedPermutation } from './pose.ts';

export const SCANNER_ORDERS = [0, 1, 2, 3] as const;

/** Whose conventions a scanner's channels follow. */
export type BasisName = Vendor | 'generic';

/** A scanner channel. `at` gives Hz per unit at a point on the shim axes, in mm from the isocentre. */
export interface BasisChannel extends Polynomial {
  readonly unit: string;
  readonly typicalRange: number;
  /** The console takes only whole numbers for it. */
  readonly isWhole?: boolean;
}

export interface Basis {
  /** From the magnet's axes to the shim axes. */
  readonly shimFromMagnet: Affine;
  readonly channels: readonly BasisChannel[];
}

/** Each of GE's second-order coils makes a mixture of `terms`, in Hz per ampere with positions in cm. */
export interface GeCalibration {
  readonly terms: readonly string[];
  readonly coils: Readonly<Record<string, { readonly factor: number; readonly response: readonly number[] }>>;
}

export interface BasisOptions {
  /** For the generic basis: where X, Y and Z point for a patient head first and supine, such as `LAI`. */
  readonly shimAxes?: string;
  readonly geCalibration?: GeCalibration;
}

/** A field map shows the spins' frequency less the scanner's, so raising the scanner's lowers the map. */
const FREQUENCY: BasisChannel = { name: 'f0', order: 0, unit: 'Hz', typicalRange: 1e5, at: () => -1 };

const PER_LENGTH = ['', '/m', '/m²', '/m³'];
const TYPICAL_MICROTESLA = [0, 2000, 4000, 15000];

/** A polynomial as a channel whose unit is a multiple of µT/mⁿ. */
function channel(polynomial: Polynomial, unit: string, microtesla: number): BasisChannel {
  const { order, at } = polynomial;
  const hz = (HZ_PER_MICROTESLA * microtesla) / 1000 ** order;
  const typicalRange = TYPICAL_MICROTESLA[order] / microtesla;
  return { ...polynomial, unit: unit + PER_LENGTH[order], typicalRange, at: (u, v, w) => hz * at(u, v, w) };
}

function geSecondOrder({ name }: Polynomial, { terms, coils }: GeCalibration): BasisChannel {
  const { factor, response } = coils[name];
  const polynomials = terms.map(
    (term) => SHIM_POLYNOMIALS.find((polynomial) => polynomial.name === term)?.at ?? (() => 1),
  );
  const at = (u: number, v: number, w: number): number =>
    1e-3 *
    factor *
    polynomials.reduce((total, term, index) => total + response[index] * term(u / 10, v / 10, w / 10), 0);
  return { name, order: 2, unit: 'mA', typicalRange: 4000, at };
}

function parseShimAxes(letters: string): Vec3 {
  if (!/^[RL][AP][SI]$/i.test(letters)) {
    throw new InputError(
      `"${letters}" does not name shim axes. Give R or L, then A or P, then S or I, such as LAI.`,
    );
  }
  return vec3((axis) => (/[RAS]/i.test(letters[axis]) ? axis + 1 : -axis - 1));
}

/** A vendor's channels of orders 0 to 3. See docs/signs-and-coordinates.md. */
export function basisOf(name: BasisName, options: BasisOptions = {}): Basis {
  const inMicrotesla = (polynomial: Polynomial): BasisChannel => channel(polynomial, 'µT', 1);
  const basis = (axes: Vec3, channels: readonly BasisChannel[]): Basis => ({
    shimFromMagnet: signedPermutation(axes),
    channels: [FREQUENCY, ...channels],
  });
  switch (name) {
    case 'Siemens':
      return basis([-1, 2, -3], SHIM_POLYNOMIALS.slice(0, 12).map(inMicrotesla));
    case 'Philips':
      // Philips' X points anterior and its Y to the left; its ZX and ZY lack the factor 2.
      return basis(
        [2, -1, -3],
        SHIM_POLYNOMIALS.map((polynomial) =>
          channel(polynomial, 'mT', ['ZX', 'ZY'].includes(polynomial.name) ? 500 : 1000),
        ),
      );
    case 'GE':
      return basis(
        [-1, -2, -3],
        SHIM_POLYNOMIALS.map((polynomial) => {
          if (polynomial.order === 1) return channel(polynomial, '0.1 µT', 0.1);
          if (polynomial.order === 2)
            return geSecondOrder(polynomial, options.geCalibration ?? builtInGeCalibration);
          return inMicrotesla(polynomial);
        }),
      );
    case 'generic':
      return basis(parseShimAxes(options.shimAxes ?? 'RAS'), SHIM_POLYNOMIALS.map(inMicrotesla));
  }
}

/** Where no second-order polynomial is small. */
const PROBE_MM = [90, 40, 100] as const;

/** The µT/m² that one unit of a second-order channel makes, on Siemens' scale. */
function secondOrderStrength(basis: BasisName, name: string): number {
  const curvatureOf = (vendor: BasisName, name: string): number => {
    const at = basisOf(vendor).channels.find((channel) => channel.name === name)?.at ?? (() => 0);
    const [u, v, w] = PROBE_MM;
    return at(u, v, w) + at(-u, -v, -w) - 2 * at(0, 0, 0);
  };
  return Math.abs(curvatureOf(basis, name) / curvatureOf('Siemens', name));
}
/** The µT/mⁿ that one unit of a scanner's channel makes. */
export function microteslaPerUnit(
  basis: BasisName,
  { name, order = 0, typicalRange }: { name: string; order?: number; typicalRange: number },
): number {
  return order === 2 ? secondOrderStrength(basis, name) : TYPICAL_MICROTESLA[order] / typicalRange;
}
