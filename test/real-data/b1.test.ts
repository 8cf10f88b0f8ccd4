import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readB1Scan, readNifti, readSarFile } from '../../core/io/scans.ts';
import { sum } from '../../core/lists.ts';
import { largestSar, weightsIn } from '../support/b1.ts';
import { jsonIn, textIn } from '../support/commands.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { caseOf, casesLike, runCase } from '../support/reference.ts';

const parts = ({ volumes, imaginary }) => [...volumes, ...imaginary].map(({ data }) => data);
const moduli = ({ volumes, imaginary }, c = 0) =>
  volumes[c].data.map((re, voxel) => Math.hypot(re, imaginary[c].data[voxel]));

withSharedData('B1+ maps and SAR matrices', () => {
  const facts = () => caseOf('b1-maps').figures;

  test('the raw TurboFLASH map converts to the published one', () => {
    const { from_raw: raw, runs } = facts();
    const [ours, published] = [readB1Scan(shared(raw.input)).image, readNifti(shared(runs['run-01'].input))];
    expectClose(parts(ours), parts(published), 1e-5);
    expectClose(ours.affine, published.affine, 1e-5);
  });

  test.for(['run-01', 'run-02', 'run-03'])('%s reads as in Shimming Toolbox', (run) => {
    const { input, affine, voxels, mean_magnitude_per_channel: means } = facts().runs[run];
    const { image } = readB1Scan(shared(input));
    expectClose(image.affine, affine.slice(0, 3), 1e-5);
    expectClose(
      means.map((_, c) => sum(moduli(image, c)) / image.volumes[c].data.length),
      means,
      1e-4,
    );
    for (const {
      index: [i, j, k],
      re_im_per_channel: values,
    } of voxels) {
      const voxel = i + image.shape[0] * (j + image.shape[1] * k);
      expectClose(
        values.map((_, c) => [image.volumes[c].data[voxel], image.imaginary[c].data[voxel]]),
        values,
        1e-5,
      );
    }
  });

  test('SarDataUser.mat has its matrices, the right way round', () => {
    const { matrices, channelCount } = readSarFile(shared(facts().vop.input));
    const tissue = matrices.filter(({ type }) => type === 6);
    expect([channelCount, matrices.length, tissue.length]).toEqual([8, 201, 150]);
    const circular = weightsIn([0, 1, 2, 3, 4, 5, 6, 7].map((c) => `${8 ** -0.5} ${45 * c}`).join(' '));
    expectClose(
      [largestSar(tissue, circular), largestSar(tissue, circular, false)],
      [0.006416, 0.008684],
      1e-6,
    );
  });
});

withSharedData("st_b1shim against Shimming Toolbox's results", () => {
  test.for(casesLike(/^b1-algo(?!3$)/))(
    '%s: under its own limit, the cost is that of the best seed or lower',
    async (name) => {
      const { out } = await runCase(name, '--no-tissue-limit');
      const { figures } = caseOf(name);
      const { cost, before } = jsonIn(out, 'summary.json');
      // Its solver ends up to 2e-5 outside the limit, which is worth this much.
      expect(cost).toBeLessThanOrEqual((1 + 2e-7) * Math.min(...figures.cost_for_seeds_0_to_4));
      expectClose(
        [before.cv, before.mean],
        [figures.equal_weights.cv, figures.equal_weights.mean_nT_per_V],
        1e-5,
      );
    },
  );

  test('algorithm 1 writes the same files, and the same bytes twice', async () => {
    const [{ out }, again, theirs] = [
      await runCase('b1-algo1'),
      await runCase('b1-algo1'),
      shared('reference/b1-algo1'),
    ];
    for (const name of readdirSync(out))
      expect(readFileSync(join(out, name)).equals(readFileSync(join(again.out, name)))).toBe(true);
    for (const name of ['b1_shim_weights.txt', 'b1_shim_weights_hrd.txt']) {
      const layout = (folder) => textIn(folder, name).replace(/-?\d+\.\d{3}/g, '#');
      expect(layout(out)).toBe(layout(theirs));
    }
    expectClose(...[out, theirs].map((folder) => weightsIn(textIn(folder, 'b1_shim_weights.txt'))), 0.005);
    expectClose(
      ...[out, theirs].map((folder) => moduli(readNifti(join(folder, 'TB1map_shimmed.nii.gz')))),
      0.1,
    );
    expectClose(jsonIn(out, 'summary.json').after.cv, 0.0877, 5e-5);
  });

  test.for([1, 2, 3])(
    'algorithm %i: the tissue limit holds what the overall one lets pass',
    async (algorithm) => {
      const weightsOf = async (...run) =>
        weightsIn(textIn((await runCase(...run)).out, 'b1_shim_weights.txt'));
      const name = `b1-algo${algorithm}-vop`;
      const [phaseOnly, held, free] = [
        await weightsOf('b1-algo4'),
        await weightsOf(name),
        await weightsOf(name, '--no-tissue-limit'),
      ];
      const tissue = readSarFile(shared(caseOf('b1-maps').figures.vop.input)).matrices.filter(
        ({ type }) => type === 6,
      );
      for (const transposed of [true, false])
        expect(largestSar(tissue, held, transposed)).toBeLessThanOrEqual(
          1.5 * largestSar(tissue, phaseOnly, transposed),
        );
      expect(largestSar(tissue, free)).toBeGreaterThan(3 * largestSar(tissue, phaseOnly));
    },
  );
});
