import { join } from 'node:path';
import { expect, test } from 'vitest';
import { smoothMap } from '../../core/fieldmap/smooth.ts';
import { diamond, forEachNeighbour } from '../../core/image/neighbours.ts';
import { mapVolume, voxelsOf } from '../../core/image/volume.ts';
import { readNifti, readScan } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import { jsonIn } from '../support/commands.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose, median } from '../support/numbers.ts';
import { caseOf, runCase } from '../support/reference.ts';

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

const volumesIn = (...parts) => readNifti(join(...parts)).volumes;

/** Runs a case, and gives how far each voxel of its mask lies from Shimming Toolbox's, but for one wrap per region. */
async function errorsIn(name, ...flags) {
  const { code, stderr, out } = await runCase(name, ...flags);
  expect(code, stderr).toBe(0);
  const folder = shared('reference', name);
  const { EchoTime1, EchoTime2 } = jsonIn(out, 'fieldmap.json');
  const wrapHz = 1 / (EchoTime2 - EchoTime1);
  const [ours, theirs] = [out, folder].map((place) => volumesIn(place, 'fieldmap.nii.gz'));
  const masks = volumesIn(folder, name.includes('phasediff') ? 'mask_all_volumes.nii.gz' : 'mask.nii.gz');
  const errorsHz = ours.flatMap(({ data }, frame) =>
    regionsOf(masks[frame]).flatMap((region) => {
      const differences = region.map((voxel) => data[voxel] - theirs[frame].data[voxel]);
      const offsetHz = wrapHz * Math.round(median(differences) / wrapHz);
      return differences.map((hz) => Math.abs(hz - offsetHz));
    }),
  );
  expect(errorsHz).toHaveLength(caseOf(name).figures.mask_voxels);
  expect(volumesIn(out, 'mask.nii.gz')[0].data).toEqual(masks[0].data);
  expect(jsonIn(out, 'fieldmap.json')).toEqual({ ...jsonIn(folder, 'fieldmap.json'), Units: 'Hz' });
  return { errorsHz, ours, theirs, masks, out };
}

withSharedData("field maps against Shimming Toolbox's", () => {
  const cases = ['2echo', '2echo-2d', '2echo-gaussian', 'phasediff'];
  test.for(
    cases.flatMap((name) => [
      [name, 'builtin'],
      [name, 'skimage'],
    ]),
  )('fieldmap-%s with %s agrees to 0.1 Hz in 999 of 1000 voxels', async ([name, unwrapper]) => {
    const { errorsHz } = await errorsIn(`fieldmap-${name}`, '--unwrapper', unwrapper);
    expect(errorsHz.filter((hz) => hz <= 0.1).length / errorsHz.length).toBeGreaterThanOrEqual(0.999);
  });

  test('fieldmap-phasediff-gaussian: our filter gives their result from their map, so only the few wraps above set the two apart', () => {
    const [plain, filtered] = ['', '-gaussian'].map((kind) =>
      volumesIn(shared(`reference/fieldmap-phasediff${kind}/fieldmap.nii.gz`)),
    );
    volumesIn(shared('reference/fieldmap-phasediff/mask_all_volumes.nii.gz')).forEach((mask, frame) => {
      const ours = smoothMap(
        mapVolume(plain[frame], (hz, voxel) => (mask.data[voxel] ? hz : NaN)),
        1,
      );
      expectClose(
        ...[ours, filtered[frame]].map(({ data }) => Array.from(voxelsOf(mask), (voxel) => data[voxel])),
        0.03,
      );
    });
  });

  test('fieldmap-6echo: wherever the two differ, ours fits the measured echoes better', async () => {
    const { ours, theirs, masks } = await errorsIn('fieldmap-6echo');
    const paths = caseOf('fieldmap-6echo').command.split(' ').slice(1, 7);
    const echoes = paths.map((path) => readScan(shared(path)));
    /** 1 if the field explains every echo's phase, whatever the offset. */
    const coherence = (hz, voxel) => {
      const leftRad = echoes.map(
        ({ image, sidecar }) =>
          2 *
          Math.PI *
          (image.volumes[0].data[voxel] / (image.scale.intercept ? 8192 : 4096) - hz * sidecar.EchoTime),
      );
      return Math.hypot(sum(leftRad.map(Math.cos)), sum(leftRad.map(Math.sin))) / echoes.length;
    };
    const differing = [...voxelsOf(masks[0])].filter(
      (voxel) => Math.abs(ours[0].data[voxel] - theirs[0].data[voxel]) > 0.1,
    );
    const [our, their] = [ours, theirs].map(([{ data }]) =>
      differing.map((voxel) => coherence(data[voxel], voxel)),
    );
    expect(differing.length).toBeLessThan(0.01 * voxelsOf(masks[0]).length);
    expect(our.filter((value, n) => value <= their[n])).toEqual([]);
  });

  test('a breathing series does not jump between frames', async () => {
    const { ours, masks, out } = await errorsIn(
      'fieldmap-phasediff',
      '--unwrapper',
      'builtin',
      '--savequality',
    );
    const unreliable = volumesIn(out, 'fieldmap_unreliable.nii.gz');
    for (let frame = 1; frame < ours.length; frame++) {
      const inBoth = [...voxelsOf(masks[frame])].filter((voxel) => masks[frame - 1].data[voxel]);
      const changeHz = (voxel) => Math.abs(ours[frame].data[voxel] - ours[frame - 1].data[voxel]);
      expect(median(inBoth.map(changeHz))).toBeLessThan(15);
      // A few dim voxels cannot be unwrapped with certainty, and are marked.
      const jumps = inBoth.filter((voxel) => changeHz(voxel) > 203);
      expect(jumps.length / inBoth.length).toBeLessThan(0.004);
      expect(jumps.filter((voxel) => !unreliable[frame].data[voxel])).toEqual([]);
    }
    expect(readNifti(join(out, 'fieldmap.nii.gz')).timeStepS).toBeCloseTo(0.786667, 5);
  });
});
