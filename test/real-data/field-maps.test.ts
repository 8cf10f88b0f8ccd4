import { expect, test } from 'vitest';
import { computeFieldMaps } from '../../core/fieldmap/fieldmap.ts';
import { diamond, forEachNeighbour } from '../../core/image/neighbours.ts';
import { voxelsOf } from '../../core/image/volume.ts';
import { readNifti, readScan } from '../../core/io/scans.ts';
import { fieldSources } from '../../core/pipeline/field-map-step.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { median } from '../support/numbers.ts';

function regionsOf(mask) {
  const unseen = new Set(voxelsOf(mask));
  const regions = [];
  for (const seed of unseen) {
    const region = [seed];
    unseen.delete(seed);
    for (const voxel of region)
      forEachNeighbour(mask, voxel, diamond(1), (next) => unseen.delete(next) && region.push(next));
    regions.push(region);
  }
  return regions;
}

withSharedData("field maps against Shimming Toolbox's", () => {
  test.for([
    ['fieldmap-2echo', 'sub-fieldmap', ['phase1', 'phase2'], 'mask', 23097],
    ['fieldmap-phasediff', 'sub-realtime', ['phasediff'], 'mask_all_volumes', 28397],
  ])(
    '%s agrees to 0.1 Hz on 999 in 1000 mask voxels, but for one wrap per region',
    ([name, subject, phases, maskName, count]) => {
      const scan = (suffix) => readScan(shared(`data/ds_b0/${subject}/fmap/${subject}_${suffix}.nii.gz`));
      const { timePoints, echoTimesS } = fieldSources(phases.map(scan), [scan('magnitude1')]);
      const wrapHz = 1 / (echoTimesS[1] - echoTimesS[0]);
      const [theirs, masks] = ['fieldmap', maskName].map(
        (file) => readNifti(shared('reference', name, `${file}.nii.gz`)).volumes,
      );
      const errorsHz = computeFieldMaps(timePoints).flatMap(({ data }, frame) =>
        regionsOf(masks[frame]).flatMap((region) => {
          const differences = region.map((voxel) => data[voxel] - theirs[frame].data[voxel]);
          const offsetHz = wrapHz * Math.round(median(differences) / wrapHz);
          return differences.map((hz) => Math.abs(hz - offsetHz));
        }),
      );
      expect(errorsHz).toHaveLength(count);
      expect(errorsHz.filter((hz) => hz <= 0.1).length / count).toBeGreaterThanOrEqual(0.999);
    },
  );
});
