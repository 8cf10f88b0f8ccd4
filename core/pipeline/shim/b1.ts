import { parseSarFile } from '../../formats/sar-file.ts';
import type { ContentStore } from '../../io/content-store.ts';
import type { B1Problem } from '../../shim/b1/shim.ts';
import type { B1Map } from '../field-map/b1.ts';
import type { Study } from '../import/study.ts';
import type { MaskWeights } from '../mask/step.ts';
import type { Settings } from '../settings/schema.ts';

/** The problem of step 4. The SAR file is the one that was chosen or, failing that, the one that came with the scans. */
export function b1ProblemOf(
  { study, map, mask }: { readonly study: Study; readonly map: B1Map; readonly mask: MaskWeights },
  settings: Settings['shim']['b1'],
  store: ContentStore,
): B1Problem {
  const file = settings.sarFile === undefined ? study.sarFile : settings.sarFile;
  return {
    maps: map,
    mask: mask.weights,
    target: settings.target,
    sar: file
      ? {
          model: parseSarFile(store.get(file.hash), file.name),
          factor: settings.sarFactor,
          holdsTissue: settings.holdsTissue,
        }
      : undefined,
  };
}
