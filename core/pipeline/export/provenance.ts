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

/**
 * `report.pdf`, headed by its provenance.
 *
 * @param map names the scanner, and the patient's position, on which every sign depends
 * @param method how the shim was solved, in words
 */
export async function reportFile(
  report: Omit<Report, 'provenance'>,
  provenance: Provenance,
  map: Described,
  method: string,
): Promise<[string, Uint8Array]> {
  const { program, version, createdAt, inputs, settings } = provenance;
  const steps = settings.mask.operations.map((step) =>
    'shape' in step ? `${step.mode} ${step.shape.kind}` : step.mode,
  );
  const scanner = ['Manufacturer', 'ManufacturersModelName', 'DeviceSerialNumber'].flatMap(
    (key) => textOf(map, key) ?? [],
  );
  const lines: Report['provenance'] = [
    ['Made', `${new Date(createdAt).toLocaleString('sv')} by ${program} ${version}`],
    [
      'Scanner',
      `${scanner.join(' ') || 'not named'}; patient position ${textOf(map, 'PatientPosition') ?? 'not given'}`,
    ],
    ...inputs.map(
      ({ series, description, sha256 }) =>
        [
          `Series ${series}`,
          `${description}; SHA-256 ${sha256.map((hash) => hash.slice(0, 12)).join(', ')}`,
        ] as const,
    ),
    ['Mask', steps.filter((step, n) => step !== steps[n - 1]).join(', ')],
    ['Shim', method],
  ];
  const { reportPdf } = await import('../../report/pdf.ts');
  return ['report.pdf', await reportPdf({ ...report, provenance: lines }, reportFonts())];
}

/** Those of some files that are there. */
export function picturesAmong(files: FileSet, names: readonly string[]): Uint8Array[] {
  return names.map((name) => files.get(name)).filter((content) => typeof content === 'object');
}
