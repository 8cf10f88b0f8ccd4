/** The scale and the limits of a Siemens scanner that has no profile, from what its scans record. */
import gradientCoils from '../../resources/gradient-coils.json' with { type: 'json' };
import { type Described, numbersOf, textOf } from '../formats/sidecar.ts';
import { range } from '../lists.ts';

interface GradientCoil {
  /** In µT/m², for Z2, ZX, ZY, X2-Y2 and XY. */
  readonly secondOrderPerMilliampere: readonly number[];
  /** In µT/m. */
  readonly firstOrderLimit: number;
  /** Those of the shim amplifiers that it is known with, the lowest first. */
  readonly milliampereLimits: readonly number[];
}

function gradientCoilOf(scan: Described): GradientCoil | undefined {
  return new Map(Object.entries(gradientCoils)).get(textOf(scan, 'GradientCoil')?.toUpperCase() ?? '');
}

/** Console units per count of `ShimSetting`, X to XY. The first order's is in each scan; the second's is its gradient coil's. */
export function recordedScales(scan: Described): (number | undefined)[] {
  const first = numbersOf(scan, 'ShimSensitivity');
  const isUsable = first?.length === 3 && first.every((scale) => scale > 0);
  return [
    ...range(3).map((axis) => (isUsable ? first[axis] : undefined)),
    ...range(5).map((n) => gradientCoilOf(scan)?.secondOrderPerMilliampere[n]),
  ];
}

/** The lowest limits known for the gradient coil that hold the shim in use, X to XY. None for an unknown coil. */
export function lowestKnownLimits(scan: Described): number[] {
  const coil = gradientCoilOf(scan);
  if (!coil) return [];
  const counts = (numbersOf(scan, 'ShimSetting') ?? []).map(Math.abs);
  const scales = recordedScales(scan);
  const mostMilliamperes = Math.max(0, ...counts.slice(3));
  const milliamperes = coil.milliampereLimits.find((limit) => limit >= mostMilliamperes) ?? mostMilliamperes;
  return [
    ...range(3).map((axis) =>
      Math.max(coil.firstOrderLimit, Math.ceil((counts.at(axis) ?? 0) * (scales[axis] ?? 0))),
    ),
    ...coil.secondOrderPerMilliampere.map((scale) => Math.floor(1e6 * scale * milliamperes) / 1e6),
  ];
}
