import { type ContentStore, sha256 } from '../../io/content-store.ts';
import { unique } from '../../lists.ts';
import type { ConvertedSeries } from './convert-dicom.ts';
import { roleFromMarks } from './image-role.ts';
import { type Found, timeOf } from './series-list.ts';
import { imagesIn } from './stacked-parts.ts';

export function fromDicom(
  { header, files, fault, isShortened, images: converted }: ConvertedSeries,
  store: ContentStore,
): Found {
  const images = converted.flatMap((image) => imagesIn(image.nifti, image, store));
  return {
    id: String(header.seriesNumber ?? 0),
    description: header.description,
    study: sha256(header.study).slice(0, 12),
    frameUid: header.frameUid || undefined,
    identity: header.identity,
    acquired: `${header.date} ${timeOf(images) || header.time}`,
    roles: unique(files.map((file) => roleFromMarks(file.header.imageType))),
    images,
    isShortened,
    fault: fault === undefined ? undefined : (name) => `${name} ${fault}. Export the whole series again.`,
  };
}
