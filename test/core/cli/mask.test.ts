import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseMrsVoxel } from '../../../core/formats/mrs-voxel.ts';
import { encodeNifti } from '../../../core/formats/nifti-write.ts';
import { distance } from '../../../core/image/affine.ts';
import { positionMm, sampleOn, sampleOnIndices } from '../../../core/image/volume.ts';
import { readMask } from '../../../core/io/scans.ts';
import { growMask, softenMask } from '../../../core/mask/modify.ts';
import { jsonIn, shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { meanOf, pointsIn } from '../../support/masks.ts';
import { expectClose } from '../../support/numbers.ts';
import { ballDicom, cordCentreMm, neckAt, obliqueGrid, RDA } from '../../support/phantoms.ts';

const GRID = obliqueGrid([70, 80, 24], [1, -1, 3]);
const SPAR = `! A header
ap_size : 30\nlr_size : 10\ncc_size : 20
ap_off_center : 4\nlr_off_center : -6\ncc_off_center : 3
ap_angulation : 0\nlr_angulation : 0\ncc_angulation : 30\n`;
const FILES = {
  'neck.nii': encodeNifti(sampleOn(GRID, neckAt)),
  'even.nii': encodeNifti(sampleOn(GRID, ([x, y]) => Number(Math.hypot(x, y) < 30))),
  'line.nii': encodeNifti(sampleOn(GRID, ([x, y]) => Number(Math.hypot(x - 12, y + 9) < 1))),
  'other.nii': encodeNifti(sampleOn(obliqueGrid([9, 9, 9], [2, 2, 2]), () => 1)),
  'cut.nii': new Uint8Array(100),
  'a.rda': RDA,
  'cut.rda': RDA.slice(0, 120),
  'a.SPAR': SPAR,
  'a.SDAT': new Uint8Array(64),
};

async function run(line, ...more) {
  const folder = scratch(FILES);
  const path = join(folder, 'out.nii');
  const words = line.split(' ').map((word) => (word in FILES ? join(folder, word) : word));
  return { ...(await shimdesk('st_mask', ...words, ...more, '-o', path)), path };
}
const pointsFrom = async (...line) => pointsIn(readMask((await run(...line)).path));

test('growing and softening measure true millimetres', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(sizes, fc.integer({ min: 1, max: 9 }), (voxelMm, whole) => {
      const widthMm = whole + 0.1;
      const grid = obliqueGrid([9, 8, 7], voxelMm, [0.3, 0.2, 0.1]);
      const seeds = sampleOnIndices(grid, (...indices) =>
        Number(['2,3,4', '7,1,1'].includes(indices.join())),
      );
      const distances = seeds.data.map((_, voxel) =>
        Math.min(...pointsIn(seeds).map((seed) => distance(seed, positionMm(grid, voxel)))),
      );
      expectClose(
        growMask(seeds, widthMm).data,
        distances.map((mm) => Number(mm <= widthMm)),
        0,
      );
      expectClose(
        softenMask(seeds, { profile: 'gaussian', width: widthMm, unit: 'mm' }).data,
        distances.map((mm) => (mm > widthMm ? 0 : Math.exp(-4.5 * (mm / widthMm) ** 2))),
        1e-5,
      );
    }),
    { seed: 1, numRuns: 25 },
  );
});

test.for([
  ['box -i neck.nii --unit mm --center 5 -8 3 --size 10 20 12', 2400],
  ['sphere -i neck.nii --unit mm --center 5 -8 3 -r 15', 4500 * Math.PI],
  ['mrs -i neck.nii -c 5 -8 3 -s 10 20 12', 2400],
])('%s has that centre and volume', async ([line, cubicMm]) => {
  const points = await pointsFrom(line);
  expectClose(meanOf(points), [5, -8, 3], 1e-3);
  expect((3 * points.length) / cubicMm).toBeCloseTo(1, 1);
});

describe('a spectroscopy voxel', () => {
  const COS = Math.cos(Math.PI / 6);

  test.for([
    ['a.rda', [-10, 5, 3], [0.5, -COS, 0]],
    ['a.SDAT a.SPAR', [6, -4, 3], [-0.5, COS, 0]],
    ['a.SDAT', [6, -4, 3], [-0.5, COS, 0]],
  ])('from %s has its long side where the header puts it', async ([files, centreMm, along]) => {
    const points = await pointsFrom(`mrs -i neck.nii ${files}`);
    expectClose(meanOf(points), centreMm, 0.1);
    const lengths = points.map((point) =>
      along.reduce((mm, part, n) => mm + part * (point[n] - centreMm[n]), 0),
    );
    expectClose([Math.min(...lengths), Math.max(...lengths)], [-15, 15], 0.2);
  });

  test.for([RDA, SPAR])('reads alike with decimal commas, capitals or as UTF-16', (text) => {
    const read = (bytes) => parseMrsVoxel(bytes, 'a');
    for (const bytes of [
      Buffer.from(text.replaceAll('.', ',')),
      Buffer.from(text.toUpperCase()),
      Buffer.from(`\ufeff${text}`, 'utf16le'),
    ])
      expect(read(bytes)).toEqual(read(Buffer.from(text)));
  });
});

describe('st_mask sct', () => {
  const worstErrorMm = (points, centreAt) =>
    Math.max(
      ...[...Map.groupBy(points, ([, , z]) => z)].map(([z, slice]) => distance(meanOf(slice), centreAt(z))),
    );
  const STRAIGHT = (z) => [12, -9, z];

  test('without Spinal Cord Toolbox, says so and follows a curved cord', async () => {
    vi.stubEnv('PATH', scratch());
    onTestFinished(() => vi.unstubAllEnvs());
    const { stderr, path } = await run('sct -i neck.nii --contrast t2');
    expect(stderr).toBe("Spinal Cord Toolbox is not installed, so ShimDesk's own detector is used.\n");
    expect(worstErrorMm(pointsIn(readMask(path)), cordCentreMm)).toBeLessThan(1);
  });

  test.skipIf(process.platform === 'win32')(
    'calls Spinal Cord Toolbox, here a stand-in, if it is there',
    async () => {
      const bin = scratch({
        'line.nii': FILES['line.nii'],
        sct_deepseg_sc: `#!${process.execPath}
        const fs = require('node:fs');
        fs.writeFileSync(__dirname + '/call.json', JSON.stringify(process.argv.slice(6).join(' ')));
        fs.writeFileSync(process.argv[5], require('node:zlib').gzipSync(fs.readFileSync(__dirname + '/line.nii')));`,
      });
      chmodSync(join(bin, 'sct_deepseg_sc'), 0o755);
      vi.stubEnv('PATH', bin);
      onTestFinished(() => vi.unstubAllEnvs());
      const points = await pointsFrom('sct -i neck.nii --centerline cnn --brain 0');
      expect(worstErrorMm(points, STRAIGHT)).toBeLessThan(0.01);
      expect(jsonIn(bin, 'call.json')).toBe('-c t2s -centerline cnn -kernel 2d -r 1 -v 1 -brain 0');
    },
  );

  test('takes a centreline from a file or from points', async () => {
    const fromFile = await pointsFrom('sct -i neck.nii --centerline file --file-centerline line.nii');
    expect(worstErrorMm(fromFile, STRAIGHT)).toBeLessThan(0.01);
    const points = [34.5, -34.5, -10, 10].map((z) => cordCentreMm(z).join()).join(' ');
    expect(worstErrorMm(await pointsFrom('sct -i neck.nii --points', points), cordCentreMm)).toBeLessThan(
      0.5,
    );
  });

  test.for([
    ['cylinder', 100 * Math.PI],
    ['box', 400],
    ['gaussian', 200 * Math.PI],
  ])('a %s of 20 mm has the area of one', async ([shape, squareMm]) => {
    const { path } = await run(`sct -i neck.nii --shape ${shape} --size 20mm --points`, '0,0,-40 0,0,40');
    expect(readMask(path).data.reduce((a, b) => a + b) / 24 / squareMm).toBeCloseTo(1, 1);
  });

  test('where there is no cord, advises clicking points', async () => {
    expect((await run('sct -i even.nii --centerline builtin')).stderr).toContain('click a few points');
  });
});

test.for([
  ['softmask -i line.nii -t sum -s other.nii', /other.nii \(9×9×9\) is not on the grid of/],
  ['modify-binary-mask -i line.nii --size 4', /size 4 .* Use an odd size/],
  ['threshold -i neck.nii --thr 9000', /is empty, so nothing is written/],
  ['box -i cut.nii --size 3 3 3', /cut.nii/],
  ['box -i neck.nii --size 3 3', /--size takes 3 numbers/],
  ['mrs -i neck.nii cut.rda', /header of .*cut.rda has no readable/],
  ['mrs -i neck.nii other.nii', /is not that of a Siemens .rda/],
  ['sct -i neck.nii --centerline viewer', /--points/],
])('%s is refused, and writes nothing', async ([line, message]) => {
  const { code, stderr, path } = await run(line);
  expect([code > 0, existsSync(path), stderr]).toEqual([true, false, expect.stringMatching(message)]);
});

describe('shimdesk run --mask', () => {
  async function shim(...flags) {
    const [folder, out] = [scratch(ballDicom({ withEpi: true })), scratch()];
    const { stderr } = await shimdesk('run', folder, '-o', out, ...flags);
    return { stderr, mask: readMask(join(out, 'mask.nii.gz')) };
  }

  test('falls back to a threshold on a phantom, and says so', async () => {
    const [usual, threshold] = [await shim(), await shim('--mask', 'threshold')];
    expect(usual.stderr).toContain('No brain was found');
    expect(threshold.stderr).not.toContain('brain');
    expectClose(usual.mask.data, threshold.mask.data, 0);
  });

  test('takes a spectroscopy file, grows it and softens it', async () => {
    const rda = join(scratch(FILES), 'a.rda');
    const { mask } = await shim('--mask', rda, '--mask-grow', 10, '--mask-soften', 10);
    expectClose(meanOf(pointsIn(mask)), [-10, 5, 3], 3);
    expect(mask.data.some((weight) => weight > 0 && weight < 1)).toBe(true);
  });

  test('draws a cord through points on another series', async () => {
    const { mask } = await shim('--mask', 'cord:30', '--mask-image', 4, '--points', '18,5,-30 18,5,50');
    expectClose(meanOf(pointsIn(mask)).slice(0, 2), [18, 5], 0.5);
    // The EPI's slices, in which it was drawn, reach 36 mm from the middle, and the field map's 63 mm.
    expect(Math.max(...pointsIn(mask).map(([, , z]) => Math.abs(z - 10)))).toBeLessThan(37);
  });
});
