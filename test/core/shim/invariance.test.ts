import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cross, dot } from '../../../core/image/affine.ts';
import { sampleOn } from '../../../core/image/volume.ts';
import { shimScans } from '../../../core/pipeline/shim/static.ts';
import { expectClose } from '../../support/numbers.ts';
import { obliqueGrid, SHIM_ERROR, SIDECAR, siemensFieldHz } from '../../support/phantoms.ts';

const SIDES = { R: [1, 0, 0], L: [-1, 0, 0], A: [0, 1, 0], P: [0, -1, 0], H: [0, 0, 1], F: [0, 0, -1] };

/**
 * The magnet's axes in the patient's, from what a position's name means: the side that goes in first, and the side
 * that faces the ceiling (supine: the front; prone: the back; lying on the right: the left).
 */
function magnetAxes(position) {
  const inwards = SIDES[position[0]];
  const upwards = SIDES[{ S: 'A', P: 'P', DR: 'L', DL: 'R' }[position.slice(2)]];
  return [cross(upwards, inwards), upwards, inwards];
}

const POSITIONS = 'HFS HFP HFDR HFDL FFS FFP FFDR FFDL LFS LFP RFS RFP AFDR AFDL PFDR PFDL'.split(' ');
const angle = fc.oneof(
  fc.double({ min: -3.2, max: 3.2, noNaN: true }),
  fc.constantFrom(0, Math.PI / 2, Math.PI),
);
const offset = fc.integer({ min: -120, max: 120 });

test.for(POSITIONS)(
  'one field in the magnet gives one shim, on any grid and table position: %s',
  (position) => {
    fc.assert(
      fc.property(
        fc.tuple(angle, angle, angle),
        fc.constantFrom(9, -9),
        fc.tuple(offset, offset, offset),
        (angles, stepMm, tableMm) => {
          const axes = magnetAxes(position);
          const fieldHz = sampleOn(
            obliqueGrid([9, 8, 7], [stepMm, 11, 13], angles, [5, -10, 20]),
            (patientMm) =>
              siemensFieldHz(
                SHIM_ERROR,
                axes.map((axis, n) => dot(axis, patientMm) + tableMm[n]),
              ),
          );
          const sidecar = { ...SIDECAR, PatientPosition: position, TablePosition: tableMm };
          const { changes, warnings } = shimScans({
            fieldMap: { name: 'map', sidecar, fieldHz },
            orders: [0, 1, 2],
          });
          expectClose(
            changes[0],
            SHIM_ERROR.map((error) => -error),
            2e-3,
          );
          expect(warnings.join().includes('Unverified on hardware')).toBe(position !== 'HFS');
        },
      ),
      { numRuns: 10 },
    );
  },
);
