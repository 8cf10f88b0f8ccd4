import { InputError } from '../errors.ts';
import { type BasisName, basisOf, type BasisOptions, SCANNER_ORDERS } from './bases.ts';
import { fieldsOf } from './calibration.ts';
import type { Coil } from './coil.ts';
import type { PatientPose } from './pose.ts';
import { shimFromPatient } from './scanner.ts';

export interface IdealOptions extends BasisOptions {
  /** By default head first and supine, with the isocentre at the origin. */
  readonly pose?: PatientPose;
}

/** A vendor's channels of some orders, in file order, with no limits, no calibration and no scan. */
export function idealScanner(name: BasisName, orders: readonly number[], options: IdealOptions = {}): Coil {
  if (!orders.every((order) => SCANNER_ORDERS.some((known) => known === order)))
    throw new InputError(
      `A scanner does not have all of the orders ${orders.join(', ')}. Choose from 0 to 3.`,
    );
  const chosen = basisOf(name, options).channels.filter(({ order }) => orders.includes(order));
  const toShim = shimFromPatient(name, options.pose ?? { position: 'HFS', tableMm: [0, 0, 0] }, options);
  return {
    name,
    kind: 'scanner',
    channels: chosen.map(({ name, unit, order, typicalRange }) => ({ name, unit, order, typicalRange })),
    fieldsAt: (positionsMm) => fieldsOf(chosen, toShim, positionsMm),
  };
}
