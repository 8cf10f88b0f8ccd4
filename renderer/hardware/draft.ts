import type { Attachment, CoilProfile, ScannerProfile } from '../../electron/contract/index.ts';

/** A profile in the editor. `replaces` is the name under which the library has it, if it does. */
export type Draft =
  | { kind: 'scanners'; profile: ScannerProfile; replaces?: string }
  | { kind: 'coils'; profile: CoilProfile; replaces?: string };

export const nameOf = (draft: Draft): string =>
  draft.kind === 'scanners' ? draft.profile.id : draft.profile.name;

export function newCoil(fields: Attachment, channelCount: number, rest: Partial<CoilProfile>): Draft {
  const limits = Array.from({ length: channelCount }, () => [-1, 1] as const);
  return { kind: 'coils', profile: { name: 'New_coil', unit: 'A', fields, limits, ...rest } };
}
