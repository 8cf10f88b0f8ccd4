/** Second field maps of a head that has moved, with faults planted in the shim. */
import { expect } from 'vitest';
import { compose } from '../../core/image/affine.ts';
import { interpolate } from '../../core/image/interpolate.ts';
import { mapVolume, sampleOn } from '../../core/image/volume.ts';
import { checkApplied } from '../../core/pipeline/verify/applied.ts';
import { seededRandom } from '../../core/random.ts';
import { IS_THOROUGH } from './needs.ts';
import { SIDECAR, siemensFieldHz } from './phantoms.ts';

const NAMES = ['f0', 'X', 'Y', 'Z', 'Z2', 'ZX', 'ZY', 'X2-Y2', 'XY'];

/** A nod about the ears, and then a shift. */
export const MOVES = {
  still: { nodDeg: 0, shiftMm: [0, 0, 0] },
  'a nod of 1°': { nodDeg: 1, shiftMm: [0, 0, 0] },
  'a shift of 2 mm to the head': { nodDeg: 0, shiftMm: [0, 0, 2] },
  'a shift of 2 mm across': { nodDeg: 0, shiftMm: [1.4, -1.4, 0] },
};

export function motionOf({ nodDeg, shiftMm }) {
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave((nodDeg * Math.PI) / 180));
  return [
    [1, 0, 0, shiftMm[0]],
    [0, cos, -sin, shiftMm[1]],
    [0, sin, cos, shiftMm[2]],
  ];
}

export const movedMap = (map, move) =>
  interpolate({ ...map, affine: compose(motionOf(move), map.affine) }, map, { outside: NaN });

/**
 * Checks a shim against second maps with any changes.
 *
 * @param beforeHz the first map
 * @param movedHz what the second would be with no change of shim
 */
export function checker(beforeHz, mask, movedHz, asked) {
  const random = seededRandom(5);
  const map = { name: 'map', sidecar: SIDECAR };
  const units = NAMES.map(
    (_, n) =>
      sampleOn(beforeHz, (mm) =>
        siemensFieldHz(
          NAMES.map((__, m) => Number(m === n)),
          mm,
        ),
      ).data,
  );
  const plus = (volume, changes) =>
    mapVolume(volume, (hz, voxel) =>
      changes.reduce((total, change, n) => total + change * units[n][voxel], hz),
    );
  const noisyHz = mapVolume(movedHz, (hz) => hz + random.normal());
  const applied = {
    map,
    beforeHz,
    mask,
    predictedHz: plus(beforeHz, asked),
    coils: [
      {
        name: 'scanner',
        kind: 'scanner',
        channels: NAMES.map((name, n) => ({ name, unit: '', changes: [asked[n]] })),
      },
    ],
    scanner: {},
  };
  const check = (changes) => checkApplied(applied, { ...map, fieldHz: plus(noisyHz, changes) });
  const wrongIn = ({ channels }) =>
    channels.filter(({ verdict }) => verdict === 'wrong').map(({ name }) => name);

  return {
    check,
    /** @param turn which of its faults each channel gets, in a sample */
    expectEachFaultNamed(turn) {
      const faults = NAMES.flatMap((name, n) =>
        [-1, 2, 0]
          .filter((_, fault) => IS_THOROUGH || fault === (n + turn) % 3)
          .map((gain) => ({ name, gain, found: check(asked.with(n, gain * asked[n])) })),
      );
      expect(
        faults.map(({ name, gain, found }) => [name, gain, wrongIn(found), found.verdict === 'confirmed']),
      ).toEqual(faults.map(({ name, gain }) => [name, gain, [name], false]));
    },
    expectRightConfirmed() {
      const found = check(asked);
      expect([found.verdict, wrongIn(found)], found.advice).toEqual(['confirmed', []]);
      for (const offHz of [-100, 10, 100])
        expect(check(asked.with(0, asked[0] + offHz)).verdict).toBe('differs');
    },
  };
}

/** The smallest changes that must be told apart. */
export const LEAST_CHANGES = [8, 2, -2, 2, -20, 20, -20, 20, -20];
