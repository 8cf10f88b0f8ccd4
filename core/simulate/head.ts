import { affineFrom, distance, type Vec3, vec3 } from '../image/affine.ts';
import type { BinaryMask, Volume } from '../image/volume.ts';
import { emptyMask } from '../mask/shapes.ts';
import { dipoleFieldPpm } from './dipole-field.ts';

/** Something to scan, as functions of RAS position in mm. */
export interface Subject {
  /** From 0 to 1. */
  signalAt(positionMm: Vec3): number;
  /** The field that the subject itself causes in a perfect 3 T magnet. */
  fieldHzAt(positionMm: Vec3): number;
  /** Fat's share of that signal. By default, none. */
  fatFractionAt?(positionMm: Vec3): number;
}

interface Ellipsoid {
  readonly centreMm: Vec3;
  readonly radiiMm: Vec3;
  readonly signal: number;
}

const mirrored = <Part extends { centreMm: Vec3 }>(part: Part): Part[] => [
  part,
  { ...part, centreMm: [-part.centreMm[0], part.centreMm[1], part.centreMm[2]] },
];

/** Each is painted over those before it. */
const TISSUES: readonly Ellipsoid[] = [
  { centreMm: [0, 16, -52], radiiMm: [58, 70, 52], signal: 0.5 }, // face and neck
  { centreMm: [0, 0, 0], radiiMm: [76, 95, 66], signal: 0.6 }, // scalp
  { centreMm: [0, 0, 1], radiiMm: [71, 90, 60], signal: 0.02 }, // skull
  { centreMm: [0, 0, 2], radiiMm: [66, 84, 55], signal: 0.85 }, // grey matter
  { centreMm: [0, -40, -38], radiiMm: [44, 30, 22], signal: 0.8 }, // cerebellum
  { centreMm: [0, -10, -50], radiiMm: [11, 12, 36], signal: 0.72 }, // brain stem
  ...mirrored<Ellipsoid>({ centreMm: [29, 0, 9], radiiMm: [26, 63, 36], signal: 0.7 }), // white matter
  ...mirrored<Ellipsoid>({ centreMm: [11, 0, 12], radiiMm: [6, 28, 10], signal: 1 }), // ventricles
  ...mirrored<Ellipsoid>({ centreMm: [31, 70, -42], radiiMm: [12, 12, 12], signal: 0.95 }), // eyes
];

/** The nasal and sphenoid sinuses and the ear canals, as spheres of air. */
const CAVITIES: readonly { readonly centreMm: Vec3; readonly radiusMm: number }[] = [
  { centreMm: [0, 54, -42], radiusMm: 13 },
  { centreMm: [0, 24, -54], radiusMm: 10 },
  ...mirrored<{ centreMm: Vec3; radiusMm: number }>({ centreMm: [50, -2, -44], radiusMm: 9 }),
];

/** The susceptibility of air less that of tissue, times the proton frequency at 3 T. */
const AIR_HZ = 9.4e-6 * 123.2e6;

/** Roughly the distance inside an ellipsoid's surface; negative outside. */
function depthMm([x, y, z]: Vec3, { centreMm, radiiMm }: Ellipsoid): number {
  const radius = Math.sqrt(
    ((x - centreMm[0]) / radiiMm[0]) ** 2 +
      ((y - centreMm[1]) / radiiMm[1]) ** 2 +
      ((z - centreMm[2]) / radiiMm[2]) ** 2,
  );
  return (1 - radius) * Math.min(...radiiMm);
}

/** The share of a voxel that lies inside a surface. */
function filled(depth: number): number {
  return Math.min(1, Math.max(0, 0.5 + depth / 2));
}

/** The field of a sphere of air in tissue, Δχ/3·(a/r)³·(3·cos²θ − 1). */
export function dipoleHz(positionMm: Vec3, { centreMm, radiusMm }: (typeof CAVITIES)[number]): number {
  const r = distance(positionMm, centreMm);
  const cosine = (positionMm[2] - centreMm[2]) / r;
  return r < radiusMm ? 0 : (AIR_HZ / 3) * (radiusMm / r) ** 3 * (3 * cosine ** 2 - 1);
}

/** A head of ellipsoids, with cavities of air. */
export const SIMULATED_HEAD: Subject = {
  signalAt(positionMm) {
    const tissue = TISSUES.reduce(
      (signal, part) => signal + filled(depthMm(positionMm, part)) * (part.signal - signal),
      0,
    );
    return CAVITIES.reduce(
      (signal, air) => signal * filled(distance(positionMm, air.centreMm) - air.radiusMm - 1),
      tissue,
    );
  },
  fieldHzAt: (positionMm) => CAVITIES.reduce((fieldHz, air) => fieldHz + dipoleHz(positionMm, air), 0),
};

/** The same head at 1 mm, with the field that its whole shape makes. It takes some seconds. */
export function fineHead(): { tissue: BinaryMask; fieldPpm: Volume } {
  const SIDE = 256;
  const first: Vec3 = [-127.5, -127.5, -147.5];
  const tissue = emptyMask({
    shape: [SIDE, SIDE, SIDE],
    affine: affineFrom((r, c) => (c === 3 ? first[r] : Number(r === c))),
  });
  const paint = ({ centreMm, radiiMm }: Omit<Ellipsoid, 'signal'>, value: number): void => {
    const [x, y, z] = vec3((axis) => centreMm[axis] - first[axis]);
    for (let row = 0; row < SIDE * SIDE; row++) {
      const half =
        radiiMm[0] *
        Math.sqrt(
          1 - (((row % SIDE) - y) / radiiMm[1]) ** 2 - ((Math.floor(row / SIDE) - z) / radiiMm[2]) ** 2,
        );
      if (half > 0)
        tissue.data.fill(value, SIDE * row + Math.ceil(x - half), SIDE * row + Math.floor(x + half) + 1);
    }
  };
  for (const part of TISSUES) paint(part, 1);
  for (const { centreMm, radiusMm } of CAVITIES) paint({ centreMm, radiiMm: vec3(() => radiusMm) }, 0);
  return { tissue, fieldPpm: dipoleFieldPpm(tissue) };
}
