import type { Vec3 } from '../image/affine.ts';
import type { Subject } from './head.ts';

/** The axis of each leg lies this far to the side. */
export const LEG_OFFSET_MM = 85;

/** The calves differ a little, and taper towards the feet. */
const RADII_MM = { right: 54, left: 51 };
const TAPER = 0.06;

/** The tibia and the fibula, outwards and forwards of the leg's axis. Their marrow lies within dark cortex. */
const BONES = [
  { outMm: -12, forwardMm: 24, radiusMm: 14 },
  { outMm: 24, forwardMm: -4, radiusMm: 7 },
];
const CORTEX_MM = 5;

/** The susceptibility of air less that of tissue, times the proton frequency at 3 T. */
const AIR_HZ = 9.4e-6 * 123.2e6;
/** Each leg is turned so far out of the magnet's axis, which lets its field reach the other. */
const SINE_OF_TILT = 0.2;

/** About the axis of the leg on one side: 1 for the right, −1 for the left. */
function within(side: number, [x, y, z]: Vec3): { outMm: number; forwardMm: number; radiusMm: number } {
  const radiusMm = (side > 0 ? RADII_MM.right : RADII_MM.left) + TAPER * z;
  return { outMm: side * x - LEG_OFFSET_MM, forwardMm: y, radiusMm };
}

/** Two calves side by side, with air between them at the isocentre. All of their signal is water's. */
export const SIMULATED_LEGS: Subject = {
  signalAt(positionMm) {
    const { outMm, forwardMm, radiusMm } = within(Math.sign(positionMm[0]) || 1, positionMm);
    if (Math.hypot(outMm, forwardMm) > radiusMm) return 0;
    const depthMm = Math.max(
      ...BONES.map((bone) => bone.radiusMm - Math.hypot(outMm - bone.outMm, forwardMm - bone.forwardMm)),
    );
    if (depthMm < 0) return 0.8;
    return depthMm < CORTEX_MM ? 0.02 : 1;
  },
  /** Outside a tilted cylinder the field is Δχ/2·sin²θ·(a/r)²·cos 2φ. The knees add a field that grows towards them. */
  fieldHzAt(positionMm) {
    const { outMm, forwardMm, radiusMm } = within(-(Math.sign(positionMm[0]) || 1), positionMm);
    const squaredMm2 = outMm ** 2 + forwardMm ** 2;
    const cosine = (forwardMm ** 2 - outMm ** 2) / squaredMm2;
    const ofOtherLeg = (-AIR_HZ / 2) * SINE_OF_TILT ** 2 * (radiusMm ** 2 / squaredMm2) * cosine;
    return ofOtherLeg + 8 * Math.expm1(positionMm[2] / 60) * Math.cos(positionMm[1] / 40);
  },
};
