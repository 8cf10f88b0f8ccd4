import { InputError } from '../errors.ts';
import { type Described, numbersOf, textOf } from '../formats/sidecar.ts';
import { type Affine, affineFrom, invert, scaled, transform, type Vec3, vec3 } from '../image/affine.ts';
import { notice, type Notify } from '../notice.ts';

/**
 * For each `PatientPosition`, the magnet axis along which the patient's right, anterior and superior point,
 * counted from 1 and signed. The magnet's axes are the RAS of a patient lying head first and supine.
 */
const PATIENT_AXES = {
  HFS: [1, 2, 3],
  HFP: [-1, -2, 3],
  HFDR: [-2, 1, 3],
  HFDL: [2, -1, 3],
  FFS: [-1, 2, -3],
  FFP: [1, -2, -3],
  FFDR: [-2, -1, -3],
  FFDL: [2, 1, -3],
  LFS: [-3, 2, 1],
  LFP: [-3, -2, -1],
  RFS: [3, 2, -1],
  RFP: [3, -2, 1],
  AFDR: [-2, 3, -1],
  AFDL: [2, 3, 1],
  PFDR: [-2, -3, 1],
  PFDL: [2, -3, -1],
} as const satisfies Record<string, Vec3>;

export type PatientPosition = keyof typeof PATIENT_AXES;

export const PATIENT_POSITIONS = Object.keys(PATIENT_AXES) as PatientPosition[];

/** How the patient lay in the magnet. See docs/signs-and-coordinates.md. */
export interface PatientPose {
  readonly position: PatientPosition;
  /** In the magnet's axes. */
  readonly tableMm: Vec3;
}

/** The rotation whose output axis n is the input axis |axes[n]|, counted from 1, with its sign. */
export function signedPermutation(axes: Vec3): Affine {
  return affineFrom((r, c) => (c === Math.abs(axes[r]) - 1 ? Math.sign(axes[r]) : 0));
}

export function isocentreMm({ position, tableMm }: PatientPose): Vec3 {
  return scaled(transform(signedPermutation(PATIENT_AXES[position]), tableMm), -1);
}

/** From patient RAS to the magnet's axes, about the isocentre. */
export function magnetFromPatient(pose: PatientPose): Affine {
  const rotation = signedPermutation(PATIENT_AXES[pose.position]);
  return invert(affineFrom((r, c) => (c < 3 ? rotation[r][c] : isocentreMm(pose)[r])));
}

function isPatientPosition(code: string): code is PatientPosition {
  return Object.hasOwn(PATIENT_AXES, code);
}

/** @param hasHigherOrders a wrong isocentre then spoils the gradients, and not just the frequency */
export function poseOf(scan: Described, notify: Notify, hasHigherOrders = false): PatientPose {
  const position = textOf(scan, 'PatientPosition')?.toUpperCase() ?? '';
  if (!isPatientPosition(position)) {
    throw new InputError(
      `${scan.name} has ${position ? `the unknown PatientPosition "${position}"` : 'no PatientPosition'}, so the signs of ` +
        'the shim channels are unknown. Give it in the sidecar or with the field map (--patient-position), such as HFS for head first, supine.',
    );
  }
  const table = numbersOf(scan, 'TablePosition');
  if (!table) {
    notify(
      notice(
        hasHigherOrders ? 'table-position-needed' : 'table-position-missing',
        `${scan.name} does not record the table position, so the table is taken to be at 0 mm. If it was moved, give its position.`,
      ),
    );
  } else if (table.length !== 3) {
    throw new InputError(`TablePosition of ${scan.name} has ${table.length} values. Give three, in mm.`);
  }
  return { position, tableMm: vec3((axis) => table?.[axis] ?? 0) };
}

/** The scan with a table position that was typed. */
export function withTablePosition<Scan extends Described>(scan: Scan, tableMm?: Vec3): Scan {
  if (!tableMm) return scan;
  const others = Object.entries(scan.sidecar).filter(([key]) => key.toLowerCase() !== 'tableposition');
  return { ...scan, sidecar: { ...Object.fromEntries(others), TablePosition: tableMm } };
}
