import type {
  Attachment,
  CoilFiles,
  CoilProfile,
  ImportSource,
  MeasurementPlan,
  ProfileEdit,
  ScannerProfile,
  WireDesign,
} from '../../electron/contract/index.ts';
import { api } from './api.ts';
import { call } from './client.ts';

/** A profile, with the part of the library that it belongs in. */
export type HardwareEdit =
  | ({ readonly kind: 'scanners' } & ProfileEdit<ScannerProfile>)
  | ({ readonly kind: 'coils' } & ProfileEdit<CoilProfile>);

export const hardware = {
  library: () => call('GET /hardware'),
  save: ({ kind, profile, replaces }: HardwareEdit) =>
    kind === 'scanners'
      ? call('PUT /hardware/scanners', { body: { profile, replaces } })
      : call('PUT /hardware/coils', { body: { profile, replaces } }),
  remove: (kind: HardwareEdit['kind'], name: string) =>
    kind === 'scanners'
      ? call('DELETE /hardware/scanners/:id', { params: { id: name } })
      : call('DELETE /hardware/coils/:name', { params: { name } }),
  fields: ({ kind, profile }: HardwareEdit) =>
    kind === 'scanners'
      ? call('POST /hardware/scanners/fields', { body: profile })
      : call('POST /hardware/coils/fields', { body: profile }),

  readScanner: (file: Attachment) => call('POST /hardware/scanners/read', { body: file }),
  scannerFile: (profile: ScannerProfile) => call('POST /hardware/scanners/file', { body: profile }),

  readCoil: (files: CoilFiles) => call('POST /hardware/coils/read', { body: files }),
  coilFiles: (coil: CoilProfile) => call('POST /hardware/coils/files', { body: coil }),
  design: (design: WireDesign) => call('POST /hardware/coils/design', { body: design }),

  importMeasurement: (source: ImportSource) => call('POST /hardware/measurements', { body: source }),
  testScan: (profile: ScannerProfile, first: string, second?: string) =>
    call('POST /hardware/test-scan', { body: { profile, first, second } }),
  measure: (id: string, plan: MeasurementPlan) =>
    call('POST /hardware/measurements/:id', { params: { id }, body: plan }),
};

/** A coil's two files, which the operator chose together. */
export async function attachCoil(files: readonly File[]): Promise<CoilFiles> {
  const [profiles, constraints] = [/\.nii(\.gz)?$/i, /\.json$/i].map((pattern) =>
    files.find(({ name }) => pattern.test(name)),
  );
  if (!profiles || !constraints || files.length > 2)
    throw new Error("Choose two files together: the coil's NIfTI profiles and its JSON constraints.");
  return { profiles: await api.attach(profiles), constraints: await api.attach(constraints) };
}
