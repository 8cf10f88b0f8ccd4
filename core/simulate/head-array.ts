import { type Loop, loopWire, type Wire, wireProfiles } from '../coils/wires.ts';
import { type Vec3, vec3 } from '../image/affine.ts';
import type { Volume } from '../image/volume.ts';
import { range } from '../lists.ts';
import { axialGrid } from './scan.ts';

/** Half the helmet's width, depth and height. */
const RADII_MM: Vec3 = [108, 128, 125];

/** Rings of loops from the crown down: the angle from the top, and how many. The lowest leaves the face free. */
const RINGS = [
  { polarDeg: 22, count: 4, gapDeg: 0 },
  { polarDeg: 54, count: 8, gapDeg: 0 },
  { polarDeg: 86, count: 11, gapDeg: 0 },
  { polarDeg: 116, count: 9, gapDeg: 50 },
];

const LOOPS: readonly Loop[] = RINGS.flatMap(({ polarDeg, count, gapDeg }) =>
  range(count).map((n) => {
    const [polar, around] = [polarDeg, gapDeg / 2 + ((360 - gapDeg) * (n + 0.5)) / count].map(
      (deg) => (deg * Math.PI) / 180,
    );
    const outwards = [
      Math.sin(polar) * Math.sin(around),
      Math.sin(polar) * Math.cos(around),
      Math.cos(polar),
    ];
    return {
      centreMm: vec3((axis) => RADII_MM[axis] * outwards[axis]),
      normal: vec3((axis) => outwards[axis] / RADII_MM[axis]),
      radiusMm: 45,
      segments: 24,
    };
  }),
);

/** A helmet of 32 single loops about the isocentre, which exists only here. */
export const HEAD_ARRAY = {
  name: 'Simulated_32_loop_head_array',
  limits: LOOPS.map(() => [-2.5, 2.5] as const),
  totalLimit: 35,
  unit: 'A',
  mounting: { fixedTo: 'bore', position: 'HFS', tableMm: [0, 0, 0] } as const,
  note: 'The 32-loop array is simulated. It shows what such a coil would gain; its currents fit no real one.',
  wires: LOOPS.map(loopWire) satisfies Wire[],
};

export function headArrayProfiles(): Volume[] {
  return wireProfiles(HEAD_ARRAY.wires, axialGrid([41, 49, 45], [5, 5, 5]), 'head');
}
