import { distance, type Vec3 } from '../image/affine.ts';
import { dipoleHz, type Subject } from './head.ts';

interface Tissue {
  readonly signal: number;
  readonly fatFraction: number;
}

const AIR: Tissue = { signal: 0, fatFraction: 0 };
const FAT: Tissue = { signal: 1, fatFraction: 0.9 };
const MUSCLE: Tissue = { signal: 0.7, fatFraction: 0 };

interface Organ extends Tissue {
  readonly centreMm: Vec3;
  readonly radiiMm: Vec3;
}

const LONG = 1e4;
const both = (organ: Organ): Organ[] => [
  organ,
  { ...organ, centreMm: [-organ.centreMm[0], organ.centreMm[1], organ.centreMm[2]] },
];

/** Each is painted over those before it. */
const ORGANS: readonly Organ[] = [
  { ...FAT, centreMm: [0, 0, 0], radiiMm: [170, 115, LONG] },
  { ...MUSCLE, centreMm: [0, 0, 0], radiiMm: [150, 95, LONG] },
  { signal: 0.85, fatFraction: 0.12, centreMm: [65, 20, 55], radiiMm: [70, 58, 55] }, // a fatty liver
  ...both({ ...FAT, centreMm: [68, -38, -15], radiiMm: [36, 32, 62] }),
  ...both({ signal: 0.95, fatFraction: 0, centreMm: [68, -38, -15], radiiMm: [27, 23, 52] }), // kidneys
  { signal: 0.55, fatFraction: 0.45, centreMm: [0, -45, 0], radiiMm: [20, 17, LONG] }, // marrow of the spine
];

/** Gas in the stomach and the bowel, and the lungs' bases, which hold some tissue. */
const CAVITIES = [
  { centreMm: [-55, 45, 40], radiusMm: 16, airShare: 1 },
  { centreMm: [30, 55, -45], radiusMm: 11, airShare: 1 },
  { centreMm: [75, -10, 150], radiusMm: 62, airShare: 0.4 },
  { centreMm: [-75, -10, 150], radiusMm: 62, airShare: 0.4 },
] as const;

function tissueAt(positionMm: Vec3): Tissue {
  if (CAVITIES.some(({ centreMm, radiusMm }) => distance(positionMm, centreMm) < radiusMm + 1)) return AIR;
  const [x, y, z] = positionMm;
  return (
    ORGANS.findLast(
      ({ centreMm: [a, b, c], radiiMm: [u, v, w] }) =>
        ((x - a) / u) ** 2 + ((y - b) / v) ** 2 + ((z - c) / w) ** 2 < 1,
    ) ?? AIR
  );
}

/** An abdomen of 340 by 230 mm, with 20 mm of fat under the skin. No polynomial of low order fits its field. */
export const SIMULATED_TORSO: Subject = {
  signalAt: (positionMm) => tissueAt(positionMm).signal,
  fatFractionAt: (positionMm) => tissueAt(positionMm).fatFraction,
  fieldHzAt: (positionMm) => CAVITIES.reduce((hz, air) => hz + air.airShare * dipoleHz(positionMm, air), 0),
};
