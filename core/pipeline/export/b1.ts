import type { FileSet } from '../../formats/file-names.ts';
import { encodeResultGz } from '../../formats/nifti-result.ts';
import { formatJson } from '../../formats/text.ts';
import { withoutNames } from '../../formats/without-names.ts';
import { maskWhere } from '../../image/volume.ts';
import { figureTypeface } from '../../io/typeface.ts';
import { acceptedAmong } from '../../notice.ts';
import { b1Files, b1Summary } from '../../report/b1-files.ts';
import { b1Tables } from '../../report/report.ts';
import type { B1Shim } from '../../shim/b1/shim.ts';
import type { B1Map } from '../field-map/b1.ts';
import { namesIn } from '../import/aliases.ts';
import { scanTimeOf } from '../import/scan-time.ts';
import { findSeries, type Study } from '../import/study.ts';
import { regionInWords } from '../mask/in-words.ts';
import type { Settings } from '../settings/schema.ts';
import { picturesAmong, provenanceOf, reportFile } from './provenance.ts';
import type { InApp } from './step.ts';

/** Step 5 of a B1+ session. */
export async function makeB1Export(
  { study, map, shim }: { study: Study; map: B1Map; shim: B1Shim },
  settings: Settings,
  { accepted = [], session }: InApp = {},
): Promise<FileSet> {
  const files = b1Files(map, shim, figureTypeface());
  const provenance = provenanceOf(study, [map.id], settings);
  const names = namesIn(study, settings);
  const report = {
    title: 'B1+ shim',
    pictures: picturesAmong(files, ['b1_shim_results.png']),
    ...b1Tables(shim),
    notices: shim.notices,
    accepted,
  };
  return new Map([
    ...files,
    ['mask.nii.gz', encodeResultGz(maskWhere(shim.region, Boolean))],
    [
      'summary.json',
      formatJson(
        withoutNames(
          {
            ...b1Summary(shim),
            accepted: acceptedAmong(shim.notices, accepted),
            provenance: { ...provenance, importedSarFile: study.sarFile },
          },
          names,
        ),
      ),
    ],
    await reportFile(withoutNames(report, names), provenance, {
      session,
      map,
      scanTime: scanTimeOf(findSeries(study, map.id)),
      region: regionInWords(settings.mask.operations),
      method: `${['Minimum CV', 'Match the target', 'SAR efficiency', 'Phase only'][shim.algorithm - 1]} (algorithm ${shim.algorithm})`,
    }),
  ]);
}
