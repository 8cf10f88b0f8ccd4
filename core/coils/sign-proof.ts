/** Which signs real scans have shown. docs/signs-and-coordinates.md gives the evidence. */
import { inWords, unique } from '../lists.ts';
import { type Notice, noticeIf } from '../notice.ts';
import type { BasisChannel, BasisName } from './bases.ts';
import type { Channel, SignProof } from './coil.ts';
import type { PatientPose, PatientPosition } from './pose.ts';
import type { ScannerProfile } from './profile.ts';

const PROVED: Readonly<Record<BasisName, readonly string[]>> = {
  Siemens: ['f0', 'X', 'Z', 'Z2', 'ZX', 'ZY', 'X2-Y2'],
  GE: ['f0', 'X', 'Y', 'Z'],
  Philips: ['f0'],
  generic: [],
};

export function signProofOf(
  { name, order }: BasisChannel,
  basis: BasisName,
  pose: PatientPose,
  profile?: ScannerProfile,
): SignProof {
  const own = basis === profile?.vendor ? profile : undefined;
  if (own?.calibration?.[name] || own?.proved?.[pose.position]?.includes(name)) return 'proved';
  if (order === 3 || (order > 0 && pose.position !== 'HFS')) return 'unproved';
  if (PROVED[basis].includes(name)) return 'proved';
  return basis === 'Siemens' || order === 0 ? 'published' : 'unproved';
}

export function checkSignsAreProved(
  channels: readonly Channel[],
  basis: BasisName,
  pose: PatientPose,
): Notice[] {
  const unproved = channels.filter(({ sign, order }) => sign === 'unproved' && order !== 0);
  const orders = unproved.map(({ order }) => order);
  const unverified = [
    basis === 'GE' && orders.includes(1) && "GE's signs and unit of the first order",
    basis === 'GE' &&
      orders.includes(2) &&
      "GE's signs of the second order, and its calibration, which comes from one scanner",
    basis === 'Philips' && "Philips' signs and scales",
    basis === 'generic' && 'the generic axes and units, which may not be those of this console',
    orders.includes(3) && 'the scale of the third order',
    pose.position !== 'HFS' && `the signs for the patient position ${pose.position}`,
  ].filter((entry) => entry !== false);
  return noticeIf(
    orders.length > 0,
    'unverified-on-hardware',
    `Unverified on hardware: ${unverified.join('; ')}. Confirm ${inWords(
      unproved.map(({ name }) => name),
      4,
    )} with a second field map.`,
  );
}

/** The profile with some channels proved for a position, and some no longer so. */
export function withProof(
  profile: ScannerProfile,
  position: PatientPosition,
  shown: readonly string[],
  refuted: readonly string[] = [],
): ScannerProfile {
  const names = unique([...(profile.proved?.[position] ?? []), ...shown]).filter(
    (name) => !refuted.includes(name),
  );
  return { ...profile, proved: { ...profile.proved, [position]: names } };
}
