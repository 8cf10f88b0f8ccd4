/** What a B1+ session has in place of a field map. */
import { InputError } from '../../errors.ts';
import type { Scan } from '../../formats/scan.ts';
import type { Described } from '../../formats/sidecar.ts';
import { mapVolume } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { inWords } from '../../lists.ts';
import type { B1Maps } from '../../shim/b1/samples.ts';
import { b1SeriesOf, findSeries, loadScan, type Study } from '../import/study.ts';
import type { MaskSubject } from '../mask/step.ts';
import type { Settings } from '../settings/schema.ts';

export interface ChannelMaps extends B1Maps, Described {}

export interface B1Map extends ChannelMaps, MaskSubject {}

export function channelMapsOf({ name, sidecar, image: { volumes, imaginary } }: Scan): ChannelMaps {
  if (!imaginary)
    throw new InputError(
      `${name} is real-valued, so it has no phases. Use the complex map of each channel, as it is converted from the DICOM (st_dicom_to_nifti).`,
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
