/** The work on single files, outside any session. */

import { decodeNifti } from '../../core/formats/nifti-read.ts';
import { withoutHeaderText } from '../../core/formats/nifti-text.ts';
import { parseNumberTable } from '../../core/formats/number-table.ts';
import { parseJsonObject } from '../../core/formats/text.ts';
import type { ContentStore } from '../../core/io/content-store.ts';
import { checkDependencies, type Dependency, type ToolPaths } from '../../core/io/dependencies.ts';
import { readBytes, writeFile } from '../../core/io/files.ts';
import type { BidsReport } from '../../core/pipeline/import/bids-report.ts';
import { type BidsOptions, dicomToBids } from '../../core/pipeline/import/dicom-to-bids.ts';
import { placedVoxel } from '../../core/pipeline/import/spectroscopy.ts';
import type { PlacedVoxel } from '../../core/pipeline/import/study.ts';
import type { Attachment } from '../../core/pipeline/settings/mask.ts';
import { formatPreset, parsePreset, type Preset } from '../../core/pipeline/settings/presets.ts';
import {
  addCoefficients,
  type CoefficientTable,
  conversionTarget,
  convertCoefficients,
} from '../../core/report/coefficient-tables.ts';
import type { ConversionRequest } from '../contract/tools.ts';
import type { JobContext } from './inputs.ts';

function tableIn({ name, hash }: Attachment, store: ContentStore): CoefficientTable {
  return { name, rows: parseNumberTable(store.get(hash), name) };
}

export const TOOL_JOBS = {
  checkDependencies: (paths: ToolPaths): Promise<Dependency[]> => checkDependencies(paths),
  keepContent: (path: string, { store }: JobContext): string => store.put(withoutHeaderText(readBytes(path))),
  saveCopy: ({ path, copyOf }: { path: string; copyOf: string }): void => writeFile(path, { copyOf }),
  dicomToBids: ({
    source,
    folder,
    ...options
  }: BidsOptions & { source: string; folder: string }): Promise<BidsReport> =>
    dicomToBids(source, folder, options),
  readMrsVoxel: ({ bytes, name }: { bytes: Uint8Array; name: string }): PlacedVoxel =>
    placedVoxel(bytes, name),
  formatPreset: (preset: Preset, { store }: JobContext): string => formatPreset(preset, store),
  parsePreset: ({ name, hash }: Attachment, { store }: JobContext): Preset =>
    parsePreset(store.get(hash), name, store),
  addCoefficients: ([first, second]: readonly Attachment[], { store }: JobContext): string =>
    addCoefficients(tableIn(first, store), tableIn(second, store)),
  convertCoefficients(
    { table, target: files, ...options }: ConversionRequest,
    { store }: JobContext,
  ): string {
    const target =
      files &&
      conversionTarget(
        {
          name: files.image.name,
          sidecar: files.sidecar ? parseJsonObject(store.get(files.sidecar.hash), files.sidecar.name) : {},
        },
        decodeNifti(store.get(files.image.hash), files.image.name),
      );
    return convertCoefficients(tableIn(table, store), { ...options, target });
  },
};
