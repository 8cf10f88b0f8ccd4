import { VERSION } from '../about.ts';
import { channelIndices } from '../coils/coil.ts';
import type { FileSet } from '../formats/file-names.ts';
import { encodeNiftiGz } from '../formats/nifti-write.ts';
import { formatJson } from '../formats/text.ts';
import { isBinary } from '../image/resample.ts';
import { maskWhere, voxelsOf } from '../image/volume.ts';
import { unique } from '../lists.ts';
import type { FieldMap } from './field-map-step.ts';
import type { Settings } from './settings.ts';
import { shimFiles } from './shim-files.ts';
import type { ShimOutcome } from './shim-scans.ts';
import { findSeries, type Study } from './study.ts';

export interface Results {
  readonly study: Study;
  readonly fieldMap: FieldMap;
  readonly shim: ShimOutcome;
}

export interface Export {
  readonly files: FileSet;
  /** Those of every step. */
  readonly warnings: readonly string[];
}

/** What was used, without the patient's name or ID, and without paths, which often hold them. */
function provenanceOf({ study, fieldMap, shim }: Results, settings: Settings): Record<string, unknown> {
  const mapSeries = study.fieldMaps.find(({ id }) => id === fieldMap.id)?.seriesIds ?? [];
  const used = unique(
    [...mapSeries, ...(settings.shim.target === undefined ? [] : [settings.shim.target])].map((id) =>
      findSeries(study, id),
    ),
  );
  return {
    program: 'ShimDesk',
    version: VERSION,
    createdAt: new Date().toISOString(),
    inputs: used.map(({ id, description, roles, images }) => ({
      series: id,
      description,
      roles,
      sha256: images.map(({ hash }) => hash),
    })),
    settings,
    scannerProfile: shim.scanner?.profile ?? null,
  };
}

/** Step 5: every file of a finished shim. See docs/file-formats.md. */
export function makeExport(results: Results, settings: Settings): Export {
  const { fieldMap, shim } = results;
  const written = shimFiles(fieldMap, shim, settings.export);
  const warnings = [
    ...shim.brokenLimits.map((fault) => `OUTSIDE THE LIMITS, DO NOT APPLY: ${fault}.`),
    ...fieldMap.warnings,
    ...(shim.scanner?.unknownBecause
      ? [
          `${shim.scanner.unknownBecause} Add the changes to the values on the console, and check its limits there.`,
        ]
      : []),
    ...shim.warnings,
    ...written.warnings,
  ];
  const summary = {
    before: shim.before,
    after: shim.after,
    voxels: voxelsOf(shim.mask).length,
    pooledRmsHz: shim.pooledRmsHz,
    optimalityResidual: shim.optimalityResidual,
    sliceGroups: shim.groups,
    coils: channelIndices(shim.coils).map((indices, c) => ({
      name: shim.coils[c].name,
      totalLimit: shim.coils[c].totalLimit,
      channels: shim.coils[c].channels.map(({ name, unit, min, max, inUse }, j) => ({
        name,
        unit,
        min,
        max,
        inUse,
        changes: shim.changes.map((row) => row[indices[j]]),
      })),
    })),
    warnings,
    provenance: provenanceOf(results, settings),
  };
  const files = new Map([
    ['fieldmap.nii.gz', encodeNiftiGz(fieldMap.fieldHz)],
    ['fieldmap.json', formatJson(fieldMap.sidecar)],
    ['mask.nii.gz', encodeNiftiGz(isBinary(shim.mask) ? maskWhere(shim.mask, Boolean) : shim.mask)],
    ...written.files,
    ['summary.json', formatJson(summary)],
  ]);
  return { files, warnings };
}
