import type { FileSet } from '../formats/file-names.ts';
import { encodeNiftiGz } from '../formats/nifti-write.ts';
import { formatJson } from '../formats/text.ts';
import { predictedSidecar } from '../report/predicted-sidecar.ts';
import { coefficientFiles, type CoefficientOptions } from './coefficient-export.ts';
import type { ShimOutcome, ShimRequest } from './shim-scans.ts';

export interface ShimFiles {
  readonly files: FileSet;
  readonly warnings: readonly string[];
}

/** What every static shim writes: coefficients, the predicted map and the figures. */
export function shimFiles(
  fieldMap: ShimRequest['fieldMap'],
  shim: ShimOutcome,
  options: CoefficientOptions,
): ShimFiles {
  const { files, warnings } = coefficientFiles(shim, options);
  return {
    files: new Map<string, Uint8Array | string>([
      ...files,
      ['fieldmap_calculated_shim.nii.gz', encodeNiftiGz(shim.predictedHz)],
      ['fieldmap_calculated_shim.json', formatJson(predictedSidecar(fieldMap, shim, shim.scanner))],
    ]),
    warnings,
  };
}
