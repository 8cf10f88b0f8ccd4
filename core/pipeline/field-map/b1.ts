/** The steps of a B1+ session that differ from those of a B0 one. */
import { InputError } from '../../errors.ts';
import type { FileSet } from '../../formats/file-names.ts';
import { encodeNiftiGz } from '../../formats/nifti-write.ts';
import { parseSarFile } from '../../formats/sar-file.ts';
import type { Scan } from '../../formats/scan.ts';
import type { Described } from '../../formats/sidecar.ts';
import { formatJson } from '../../formats/text.ts';
import { mapVolume, maskWhere } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { figureTypeface } from '../../io/typeface.ts';
import { inWords } from '../../lists.ts';
import { b1Files, b1Summary } from '../../report/b1-files.ts';
import { b1Tables } from '../../report/report.ts';
import type { B1Maps } from '../../shim/b1/samples.ts';
import type { B1Problem, B1Shim } from '../../shim/b1/shim.ts';
import type { MaskSubject, MaskWeights } from '../mask/step.ts';
import { picturesAmong, provenanceOf, reportFile } from '../export/provenance.ts';
import type { Settings } from '../settings/schema.ts';
import { b1SeriesOf, findSeries, loadScan, type Study } from '../import/study.ts';

export interface ChannelMaps extends B1Maps, Described {}

export interface B1Map extends ChannelMaps, MaskSubject {}

/** A B1+ map shows too little anatomy to find a brain in. */
export const B1_MASK: Settings['mask'] = {
  operations: [{ mode: 'add', shape: { kind: 'threshold', fraction: 0.1 } }],
};

export function channelMapsOf({ name, sidecar, image: { volumes, imaginary } }: Scan): ChannelMaps {
  if (!imaginary)
    throw new InputError(
      `${name} is real-valued, so it has no phases. Use the complex map of each channel, as st_dicom_to_nifti writes it.`,
    );
  if (volumes.length < 2)
    throw new InputError(
      `${name} holds one channel, so there is nothing to weight. Use the uncombined maps, with the channels along the fourth axis.`,
    );
  return { name, sidecar, real: volumes, imaginary };
}

/** Step 2: each channel's transmit field. Their summed magnitudes, the most that any phases could reach, show the anatomy. */
export function makeB1Map(study: Study, { series }: Settings['fieldMap'], store: ContentStore): B1Map {
  const all = b1SeriesOf(study);
  const chosen = series === undefined ? all.at(0) : findSeries(study, series);
  const image = chosen?.images.find(({ role }) => role === 'b1Map');
  if (!chosen || !image)
    throw new InputError(
      all.length > 0
        ? `Series ${series} is no B1+ map. Choose from ${inWords(all.map(({ id }) => id))}.`
        : 'There is no B1+ map among the scans. Export the TurboFLASH map of all channels, or mark a complex image as one.',
    );
  const maps = channelMapsOf(loadScan(image, store));
  const magnitude = mapVolume(maps.real[0], (_, voxel) =>
    maps.real.reduce(
      (total, { data }, c) => total + Math.hypot(data[voxel], maps.imaginary[c].data[voxel]),
      0,
    ),
  );
  return { ...maps, id: chosen.id, magnitude, field: mapVolume(magnitude, (value) => value || NaN) };
}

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

/** Step 5. */
export async function makeB1Export(
  { study, map, shim }: { study: Study; map: B1Map; shim: B1Shim },
  settings: Settings,
): Promise<FileSet> {
  const files = b1Files(map, shim, figureTypeface());
  const provenance = provenanceOf(study, [map.id], settings);
  const report = {
    title: 'B1+ shim',
    pictures: picturesAmong(files, ['b1_shim_results.png']),
    ...b1Tables(shim),
    warnings: shim.warnings,
  };
  return new Map([
    ...files,
    ['mask.nii.gz', encodeNiftiGz(maskWhere(shim.region, Boolean))],
    [
      'summary.json',
      formatJson({ ...b1Summary(shim), provenance: { ...provenance, importedSarFile: study.sarFile } }),
    ],
    await reportFile(report, provenance, map, `algorithm ${shim.algorithm}`),
  ]);
}
