import type { Vec3 } from '../image/affine.ts';
import { range } from '../lists.ts';
import type { Subject } from './head.ts';

/** The bellows' reading for someone who breathes about every four seconds, never twice alike. */
export function simulatedPressure(timeS: number): number {
  const depth = 1150 + 250 * Math.sin(timeS / 3.1);
  return 1900 + depth * Math.sin(breathPhase(timeS)) + 180 * Math.cos(2 * breathPhase(timeS));
}

function breathPhase(timeS: number): number {
  return (2 * Math.PI * timeS) / 4.3 + 0.5 * Math.sin(timeS / 2.7);
}

/**
 * A Siemens `.resp` file of `simulatedPressure`, at 50 Hz.
 *
 * @param lagS how much later the log's clock dates each breath than the images' does
 */
export function simulatedLog(startS: number, durationS: number, lagS = 0): string {
  const tokens = range(50 * durationS + 1).flatMap((sample) => {
    const [before, now] = [sample - 1, sample].map((n) => startS + n / 50 - lagS);
    const breaths = (timeS: number): number => Math.floor(breathPhase(timeS) / (2 * Math.PI));
    return [...(breaths(now) > breaths(before) ? [5000] : []), Math.round(simulatedPressure(now))];
  });
  const clock = (timeS: number): number => Math.round(1000 * timeS) % 86_400_000;
  const times = ['MDH', 'MPCU'].flatMap((name) => [
    `LogStart${name}Time: ${clock(startS)}`,
    `LogStop${name}Time: ${clock(startS + durationS)}`,
  ]);
  return [`1 2 20 2 ${tokens.join(' ')} 5003`, ...times, '6003', ''].join('\r\n');
}

/** The dipole field of a sphere of air in tissue, per unit of its strength. */
function dipole([x, y, z]: Vec3, [cx, cy, cz]: Vec3, radiusMm: number): number {
  const r = Math.max(radiusMm, Math.hypot(x - cx, y - cy, z - cz));
  return (radiusMm / r) ** 3 * (3 * ((z - cz) / r) ** 2 - 1);
}

const LUNGS_MM: Vec3 = [0, 25, -190];

/** A neck with its spine. The lungs below it raise the field, and the more so the fuller they are. */
export function simulatedNeck(pressure: number): Subject {
  const bendMm = (z: number): number => -14 - z ** 2 / 700;
  return {
    signalAt([x, y, z]) {
      const fromCordMm = Math.hypot(x / 1.3, y - bendMm(z));
      if (fromCordMm < 8) return fromCordMm < 4.5 ? 0.75 : 1;
      if (Math.hypot(x / 1.3, y - bendMm(z) - 19) < 10) return Math.cos(z / 2.7) > 0.55 ? 0.85 : 0.3;
      return Math.hypot(x, y) < 48 + Math.max(0, -z - 30) / 3 ? 0.55 : 0;
    },
    fieldHzAt: (positionMm) =>
      (390 + 0.045 * (pressure - 1900)) * dipole(positionMm, LUNGS_MM, 85) +
      390 * dipole(positionMm, [0, 52, 62], 20) +
      0.4 * positionMm[1],
  };
}
