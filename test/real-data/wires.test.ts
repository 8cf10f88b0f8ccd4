import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loopWire, midpointField } from '../../core/coils/wires.ts';
import { readNifti } from '../../core/io/scans.ts';
import { jsonIn } from '../support/commands.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { caseOf, runCase } from '../support/reference.ts';

const valuesIn = (...path) => readNifti(join(...path)).volumes.map(({ data }) => data);

withSharedData("fields of wires against Shimming Toolbox's results", () => {
  test('biot-savart-loops', () => {
    const { parameters: given, figures } = caseOf('biot-savart-loops');
    const wires = given.centers.map((centreMm, n) =>
      loopWire({
        centreMm,
        normal: given.normals[n],
        radiusMm: given.radii[n],
        segments: given.segment_numbers[n],
      }),
    );
    const at = (indices) =>
      Float64Array.from(
        indices,
        (index, axis) =>
          given.fov_min[axis] +
          (index * (given.fov_max[axis] - given.fov_min[axis])) / (given.fov_n[axis] - 1),
      );
    const ours = figures.hz_per_ampere.map((plane, i) =>
      plane.map((row, j) => row.map((_, k) => wires.map((wire) => midpointField(wire, at([i, j, k]))[0]))),
    );
    expectClose(ours, figures.hz_per_ampere, 1e-4);
  });

  test('coil-from-cad', async () => {
    const [{ out }, theirs] = [await runCase('coil-from-cad'), shared('reference/coil-from-cad')];
    expectClose(...[out, theirs].map((folder) => valuesIn(folder, 'cad_coil_profiles.nii.gz')), 1e-4);
    expect(jsonIn(out, 'cad_coil_constraints.json')).toEqual(jsonIn(theirs, 'cad_coil_constraints.json'));
  });

  test('the CAD file gives its published profiles, within their step of 0.75 Hz/A', async () => {
    const published = shared('data/ds_coil/NP15ch_coil_profiles.nii.gz');
    const { out } = await runCase('coil-from-cad', '--fmap', published);
    expectClose(valuesIn(out, 'cad_coil_profiles.nii.gz'), valuesIn(published), 0.75);
  });
});
