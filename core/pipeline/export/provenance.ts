import { VERSION } from '../../about.ts';
import type { FileSet } from '../../formats/file-names.ts';
import { type Described, textOf } from '../../formats/sidecar.ts';
import { replacerOf } from '../../formats/without-names.ts';
import { reportFonts } from '../../io/typeface.ts';
import { unique } from '../../lists.ts';
import type { Report } from '../../report/report.ts';
import { namesIn, settingsWithoutNames } from '../import/aliases.ts';
import { findSeries, type Study } from '../import/study.ts';
import type { Settings } from '../settings/schema.ts';

/** What was used, without the patient's name or ID, and without the names of files and folders, which often hold them. */
export interface Provenance {
  readonly program: string;
  readonly version: string;
  readonly createdAt: string;
  readonly inputs: readonly {
    series: string;
    description: string;
    roles: readonly string[];
    sha256: string[];
  }[];
  readonly settings: Settings;
}

export function provenanceOf(study: Study, mapSeries: readonly string[], settings: Settings): Provenance {
  const ids = [...mapSeries, ...[settings.shim.target ?? [], settings.mask.image ?? []].flat()];
  const hidden = replacerOf(namesIn(study));
  return {
    program: 'ShimDesk',
    version: VERSION,
    createdAt: new Date().toISOString(),
    inputs: unique(ids.map((id) => findSeries(study, id))).map(({ id, description, roles, images }) => ({
      series: hidden(id),
      description: hidden(description),
      roles,
      sha256: images.flatMap((image) => image.channels ?? [image]).map(({ hash }) => hash),
    })),
    settings: settingsWithoutNames(settings, study),
  };
}

/** Of a session in the app. */
export interface SessionText {
  readonly name: string;
  readonly notes: string;
}

/** What a report is filed under. */
export interface Filing {
  readonly session?: SessionText;
  /** It names the scanner, and the patient's position, on which every sign depends. */
  readonly map: Described;
  readonly scanTime: string;
  /** These two are in words. */
  readonly region: string;
  readonly method: string;
  readonly verdict?: string;
}

/** `report.pdf`. */
export async function reportFile(
  report: Omit<Report, 'provenance' | 'inputs'>,
  { program, version, createdAt, inputs }: Provenance,
  { session, map, scanTime, region, method, verdict }: Filing,
): Promise<[string, Uint8Array]> {
  const scanner = ['Manufacturer', 'ManufacturersModelName', 'DeviceSerialNumber'].flatMap(
    (key) => textOf(map, key) ?? [],
  );
  const provenance = Object.entries({
    Made: `${new Date(createdAt).toLocaleString('sv')} by ${program} ${version}`,
    Session: session?.name,
    Scanned: scanTime || 'not recorded',
    Scanner: `${scanner.join(' ') || 'not named'}; patient position ${textOf(map, 'PatientPosition') ?? 'not given'}`,
    Region: region,
    Shim: method,
    Verification: verdict,
    Notes: session?.notes,
  }).flatMap(([name, value]) => (value ? [[name, value] as const] : []));
  const hashes = inputs.map(
    ({ series, description, sha256 }) =>
      [
        `Series ${series}`,
        `${description}; SHA-256 ${sha256.map((hash) => hash.slice(0, 12)).join(', ')}`,
      ] as const,
  );
  const { reportPdf } = await import('../../report/pdf.ts');
  return ['report.pdf', await reportPdf({ ...report, provenance, inputs: hashes }, reportFonts())];
}

/** Those of some files that are there. */
export function picturesAmong(files: FileSet, names: readonly string[]): Uint8Array[] {
  return names.map((name) => files.get(name)).filter((content) => typeof content === 'object');
}
