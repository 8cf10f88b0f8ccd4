import type {
  Attachment,
  CoilFiles,
  CoilProfile,
  ImportSource,
  Library,
  MeasurementPlan,
  MeasurementScans,
  ScannerProfile,
  StoredChannelFields,
  StoredDesign,
  StoredMeasurement,
  WireDesign,
} from '../../electron/contract/index.ts';
import { api, json } from './api.ts';

const post = <Reply>(path: string, body: object): Promise<Reply> =>
  json<Reply>('POST', `hardware/${path}`, body);

export const hardware = {
  library: () => json<Library>('GET', 'hardware'),
  save: (kind: 'scanners' | 'coils', profile: ScannerProfile | CoilProfile, replaces?: string) =>
    json<Library>('PUT', `hardware/${kind}`, { profile, replaces }),
  remove: (kind: 'scanners' | 'coils', name: string) =>
    json<Library>('DELETE', `hardware/${kind}/${encodeURIComponent(name)}`),
  fields: (kind: 'scanners' | 'coils', profile: ScannerProfile | CoilProfile) =>
    post<StoredChannelFields>(`${kind}/fields`, profile),

  readScanner: (file: Attachment) => post<ScannerProfile>('scanners/read', file),
  scannerFile: (profile: ScannerProfile) => post<string>('scanners/file', profile),

  readCoil: (files: CoilFiles) => post<CoilProfile>('coils/read', files),
  coilFiles: (coil: CoilProfile) => post<CoilFiles>('coils/files', coil),
  design: (design: WireDesign) => post<StoredDesign>('coils/design', design),

  importMeasurement: (source: ImportSource) => post<MeasurementScans | null>('measurements', source),
  measure: (id: string, plan: MeasurementPlan) => post<StoredMeasurement>(`measurements/${id}`, plan),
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
