import { withRunTiming } from '../../formats/slice-timing.ts';
import type { Series } from './study.ts';

/** Where each volume of a run is a series of its own, the first one's false slice times give way to a later one's. */
export function withRunsTimed(all: readonly Series[]): Series[] {
  return all.map((series) => {
    const others = all.filter(({ study }) => study === series.study).flatMap(({ images }) => images);
    return {
      ...series,
      images: series.images.map((image) => ({ ...image, sidecar: withRunTiming(image, others) })),
    };
  });
}
