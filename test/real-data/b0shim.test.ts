import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { customCoil } from '../../core/coils/custom.ts';
import { voxelsOf } from '../../core/image/volume.ts';
import { readConstraints, readMask, readNifti, readScan } from '../../core/io/scans.ts';
import { range, sum } from '../../core/lists.ts';
import { hardwareOf } from '../../core/pipeline/shim/static.ts';
import { layOut } from '../../core/shim/problem.ts';
import { residualsOn } from '../../core/shim/samples.ts';
import { jsonIn, textIn } from '../support/commands.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose, rowsIn } from '../support/numbers.ts';
import { caseOf, casesLike, runCase } from '../support/reference.ts';
import { innerVoxels, shimCost } from '../support/shim-cost.ts';

/** The changes in the written files, a row for each slice group. */
function changesIn(out, flag, groups, coils) {
  const perCoil = coils.map(({ name, kind, channels }, c) => {
    const format =
      flag(kind === 'scanner' ? '--output-file-format-scanner' : '--output-file-format-coil') ??
      'slicewise-coil';
    const base = channels.map(({ inUse }) => (flag('--output-value-format') === 'absolute' ? inUse : 0));
    const table = {
      coil: () => rowsIn(textIn(out, `coefs_coil${c}_${name}.txt`)),
      ch() {
        const columns = channels.map((_, j) => rowsIn(textIn(out, `coefs_coil${c}_ch${j}_${name}.txt`)));
        return columns[0].map((_, row) => columns.map((column) => column[row][0]));
      },
      hrd: () =>
        rowsIn(textIn(out, 'scanner_shim.txt').replaceAll('|', ','))
          .slice(1)
          .map((row) => row.map((value, j) => (j ? 1000 * value : value))),
    }[format.split('-')[1]]();
    return groups.map((slices, group) =>
      table[format.startsWith('slicewise') ? slices[0] : group].map((value, j) => value - base[j]),
    );
  });
  return groups.map((_, group) => perCoil.flatMap((rows) => rows[group]));
}

/** The case's fit regions, with the field and the channels sampled on them. */
function problemOf(flag, groups) {
  const map = readScan(flag('--fmap'));
  const { coils } = hardwareOf({
    fieldMap: map,
    orders: flag('--scanner-coil-order')?.split(',').map(Number) ?? [],
    customCoils: flag('--coil') && [
      customCoil(readNifti(flag('--coil')), readConstraints(flag('--coil', 2))),
    ],
  });
  const layout = layOut({
    fieldHz: map.image.volumes[0],
    target: readNifti(flag('--target')),
    mask: readMask(flag('--mask')),
    dilationKernel: Number(flag('--mask-dilation-kernel-size') ?? 3),
    coils,
    groups,
  });
  return { coils, ...layout };
}

/** A file's layout: its text with every number of six decimals masked. */
const layoutOf = (text) => text.replace(/-?\d+\.\d{6}/g, '#');

function expectSameFiles(name, out, isUnique) {
  const theirs = readdirSync(shared('reference', name)).filter(
    (file) => !/^(case\.json|input_|fit_weights)/.test(file),
  );
  const isText = (file) => file.endsWith('.txt');
  expect(readdirSync(out)).toEqual(expect.arrayContaining(theirs));
  expect(readdirSync(out).filter(isText)).toEqual(theirs.filter(isText));
  for (const file of theirs) {
    const paths = [join(out, file), shared('reference', name, file)];
    if (isText(file)) expect(layoutOf(textIn(paths[0])), file).toBe(layoutOf(textIn(paths[1])));
    if (!file.endsWith('.nii.gz')) continue;
    const [ours, peer] = paths.map(readNifti);
    expect(ours.shape).toEqual(peer.shape);
    expectClose(ours.affine, peer.affine, 1e-4);
    // Where nothing was measured we write 0, and Shimming Toolbox the shim's own field.
    const measured = (_, voxel) => ours.volumes[0].data[voxel] !== 0;
    if (isUnique)
      expectClose(
        ours.volumes[0].data.filter(measured),
        peer.volumes[0].data.filter(measured),
        0.02 + peer.quantum,
      );
  }
}

withSharedData('st_b0shim dynamic against Shimming Toolbox', () => {
  test.for(casesLike(/^dyn-/).filter((name) => !caseOf(name).peer_error))('%s', async (name) => {
    const { figures } = caseOf(name);
    const {
      slice_groups: groups,
      coefs_delta: theirs,
      fit_region: { per_group: peer },
      exact_optimum: optimum,
    } = figures;
    const { code, stdout, stderr, out, flag } = await runCase(name);
    expect(code, stderr).toBe(0);
    expectClose(Number(/before.* (\S+)\n/.exec(stdout)[1]), figures.in_mask_hz.before.rmse, 0.0051);

    const { coils, regions, samples, padded } = problemOf(flag, groups);
    const ours = changesIn(out, flag, groups, coils);
    const isUnbounded = flag('--optimizer-method') === 'pseudo_inverse';
    const isUnique = isUnbounded && !flag('--coil');
    expectSameFiles(name, out, isUnique);

    const bounds = figures.bounds_delta.map(([lower, upper]) => [lower ?? -Infinity, upper ?? Infinity]);
    const isFeasible = (row, slack) =>
      row.every((change, j) => change >= bounds[j][0] - slack && change <= bounds[j][1] + slack) &&
      figures.sum_limits.every(
        ({ limit }) =>
          sum(row.slice(0, coils[0].channels.length).map(Math.abs)) <= (limit ?? Infinity) + slack,
      );
    const areOursFeasible = ours.every((row) => isFeasible(row, 1e-8));
    expect(areOursFeasible || isUnbounded).toBe(true);
    expect(stderr.includes('OUTSIDE THE LIMITS')).toBe(!areOursFeasible);
    for (const channel of flag('--off-channels')?.split(',') ?? [])
      expect(ours.map((row) => row[channel])).toEqual(ours.map(() => 0));

    expect(regions.groups.map(({ fitted }) => fitted.voxels.length)).toEqual(peer.voxels);
    for (const group of range(groups.length)) {
      const { fitted } = regions.groups[group];
      if (fitted.voxels.length === 0) {
        expect(ours[group]).toEqual(theirs[group]);
        continue;
      }
      const options = {
        criterion: flag('--optimizer-criteria'),
        lambda: Number(flag('--regularization-factor') ?? 0),
        throughSlice: Number(flag('--weighting-signal-loss') ?? 0),
        inPlane: Number(flag('--weighting-signal-loss-xy') ?? 0),
        neighbours: flag('--weighting-signal-loss') && innerVoxels(padded.volume, [...fitted.voxels]),
        bounds,
      };
      const [our, their] = [ours, theirs].map((rows) =>
        shimCost(residualsOn(samples, fitted), rows[group], options),
      );
      // Their values leave the same residual in our model as in theirs, so the two costs are comparable.
      expectClose(their.rmseHz / peer.rmse_after[group], 1, 1e-4);
      if (isUnbounded || isFeasible(theirs[group], 1e-9))
        expect(our.cost / their.cost).toBeLessThanOrEqual(1 + 1e-6);
      if (optimum && options.lambda > 0) expectClose(our.cost / optimum.per_group.objective[group], 1, 1e-3);
      else if (optimum) expectClose((our.rmseHz / optimum.per_group.rmse_after[group]) ** 2, 1, 1e-3);
      // Relative to each value; one that is zero but for rounding is held to 0.001 of its unit instead.
      if (isUnique)
        expectClose(
          ours[group].map(
            (change, j) => (change - theirs[group][j]) / Math.max(10, Math.abs(theirs[group][j])),
          ),
          theirs[group].map(() => 0),
          1e-4,
        );
    }
  });

  test("lopsided limits hold with quad_prog, where Shimming Toolbox's are mirrored", async () => {
    const name = 'dyn-lopsided-bounds-qp';
    const leastIn = (folder) =>
      Math.min(
        ...rowsIn(
          textIn(
            folder,
            readdirSync(folder).find((file) => file.endsWith('.txt')),
          ),
        ).flat(),
      );
    expect([leastIn((await runCase(name)).out), leastIn(shared('reference', name))]).toEqual([-0.2, -1]);
  });

  test('the sidecar of a volume shim holds the new settings', async () => {
    const name = 'dyn-format-volume-absolute';
    const [ours, theirs] = [(await runCase(name)).out, shared('reference', name)].map((folder) =>
      jsonIn(folder, 'fieldmap_calculated_shim.json'),
    );
    expectClose(ours.ShimSetting, theirs.ShimSetting, 0.011);
    // Rounded to 1 Hz, where Shimming Toolbox truncates.
    expect([ours.ImagingFrequency, theirs.ImagingFrequency]).toEqual([123.259098, 123.259097]);
  });

  test('the signal-loss maps agree where the loss is defined', async () => {
    const { out } = await runCase('dyn-signal-loss-mse');
    const both = (file) =>
      [out, shared('reference/dyn-signal-loss-mse')].map(
        (folder) => readNifti(join(folder, `${file}.nii.gz`)).volumes[0],
      );
    const [inner, theirInner] = both('mask_erode');
    expectClose(inner.data, theirInner.data, 1e-4);
    for (const [file, tolerance] of [
      ['signal_loss_unshimmed', 3e-6],
      ['signal_loss_shimmed', 3e-6],
    ])
      expectClose(
        ...both(file).map(({ data }) => Array.from(voxelsOf(inner), (voxel) => data[voxel])),
        tolerance,
      );
  });

  test('dyn-sh01-lsq-grad is refused, with the flag that replaces it', async () => {
    const { code, stderr, out } = await runCase('dyn-sh01-lsq-grad');
    expect([code, stderr, readdirSync(out)]).toEqual([
      2,
      expect.stringContaining('--weighting-signal-loss'),
      [],
    ]);
  });

  test('dyn-signal-loss-default-dilation, which Shimming Toolbox refuses, lowers the loss', async () => {
    const { code, stdout, out } = await runCase('dyn-signal-loss-default-dilation');
    const [before, after] = /loss: (\S+) % before, (\S+) %/.exec(stdout).slice(1).map(Number);
    expect([code, existsSync(join(out, 'signal_loss_shimmed.nii.gz'))]).toEqual([0, true]);
    expect(after).toBeLessThan(before / 10);
  });

  test.for(casesLike(/^max-intensity/).filter((name) => !caseOf(name).peer_error))('%s', async (name) => {
    expect(textIn((await runCase(name)).out, 'shim_index.txt')).toBe(
      textIn(shared('reference', name, 'shim_index.txt')),
    );
  });

  test('max-intensity-empty-slices, on which Shimming Toolbox crashes, takes the first volume there and says so', async () => {
    const { stderr, out } = await runCase('max-intensity-empty-slices');
    expect(stderr).toContain('misses slices 0, 1, 18 and 19');
    expect(textIn(out, 'shim_index.txt')).toMatch(/^20\n1 1( [123]){16} 1 1$/);
  });
});
