import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { encodeNdImage } from '../../../core/formats/nifti-write.ts';
import { readNdImage } from '../../../core/io/scans.ts';
import { jsonIn, runBuilt, shimdesk, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';
import { ROOT } from '../../support/needs.ts';
import { expectClose } from '../../support/numbers.ts';
import { obliqueGrid } from '../../support/phantoms.ts';

const { voxelMm, images, results } = JSON.parse(
  gunzipSync(readFileSync(join(ROOT, 'test/fixtures/maths.json.gz'))),
);
const { affine } = obliqueGrid([9, 8, 7], voxelMm, [0.2, 0, 0.4]);
const { a, b, series, mask } = images;
const encoded = ({ data, imaginary, ...rest }) =>
  encodeNdImage({
    name: '',
    affine,
    axes: {},
    stepsBeyond: [1, 1, 1, 1],
    ...rest,
    data: Float64Array.from(data),
    imaginary: imaginary && Float64Array.from(imaginary),
  });
const FILES = {
  ...Object.fromEntries(Object.entries(images).map(([name, image]) => [`${name}.nii`, encoded(image)])),
  'complex.nii': encoded({ ...a, type: 'complex128', imaginary: b.data }),
  'a.json': JSON.stringify({ ImageType: ['ORIGINAL', 'R', 'REAL'], EchoTime: 0.004, PatientName: 'Jo' }),
  'cut.nii': encoded(a).subarray(0, 200),
};

/** A word that names one of the images stands for its file. */
async function run(line, output = 'out.nii.gz') {
  const folder = scratch(FILES);
  const words = line.split(' ').map((word) => (`${word}.nii` in FILES ? join(folder, `${word}.nii`) : word));
  const path = join(folder, output);
  return { ...(await shimdesk(...words, '-o', path)), path, folder };
}

async function imageFrom(line) {
  const { code, stderr, path } = await run(line);
  expect([code, stderr]).toEqual([0, '']);
  return readNdImage(path);
}

describe('sct_maths agrees with SciPy, scikit-image, scikit-learn and DIPY', () => {
  const lines = Object.keys(results);
  const isNumber = (line) => results[line].dims.length === 0;

  test.for(lines.filter((line) => !isNumber(line) && !line.includes('denoise')))('%s', async (line) => {
    const [image, { dims, data, type }] = [await imageFrom(`maths -i ${line}`), results[line]];
    expect([image.dims, image.type]).toEqual([dims, type]);
    expectClose(image.affine, affine, 1e-5);
    expectClose(image.data, data, 1e-6 * Math.max(...data.map(Math.abs)));
  });

  test.for(lines.filter((line) => line.includes('denoise')))('%s, within 1 %% RMS', async (line) => {
    const { data } = results[line];
    const error = (values) => Math.hypot(...values.map((value, n) => value - data[n])) / Math.hypot(...data);
    expect(error(images.big.data)).toBeGreaterThan(0.05);
    expect(error((await imageFrom(`maths -i ${line}`)).data)).toBeLessThan(0.01);
  });

  test.for(lines.filter(isNumber))('%s', async (line) => {
    const [, value] = /^[A-Za-z ]+: \n(\S+)$/.exec(textIn((await run(`maths -i ${line}`, 'out.txt')).path));
    expectClose(Number(value), results[line].data, 1e-8);
  });
});

describe('sct_maths', () => {
  test('values that do not fit -type are rescaled, with a warning', async () => {
    const { stderr, path } = await run('maths -i a -mul 100 -type uint8');
    const { data, type } = readNdImage(path);
    expect([type, Math.min(...data), Math.max(...data)]).toEqual(['uint8', 0, 255]);
    expect(stderr).toContain('do not fit uint8');
  });

  test.for([
    ['a -bin 1000', 'The result is empty'],
    ['a -div 0', '504 values of NaN or infinity'],
  ])('%s is written, with a warning', async ([line, message]) => {
    const { code, stderr, path } = await run(`maths -i ${line}`);
    expect([code, existsSync(path), stderr]).toEqual([0, true, expect.stringContaining(message)]);
  });

  test.for([
    ['a -add big', /big.nii is 14×13×12, but .*a.nii is 9×8×7. Use images of the same shape/],
    ['a -adap 4,0', /no centre.*odd size/],
    ['cut -add 1', /cut.nii/],
    ['a -std t', /single value along t/],
    ['a -dilate 2 -shape disk', /needs -dim/],
    ['a -corr b -add 1', /must come last/],
    ['a -corr b', /End it in .txt/],
    ['a -smoth 2', /-smoth/],
    ['complex -add 1', /is complex/],
    ['a', /operation/],
  ])('%s is refused, and writes nothing', async ([line, message]) => {
    const { code, stderr, path } = await run(`maths -i ${line}`);
    expect([code > 0, existsSync(path), stderr]).toEqual([true, false, expect.stringMatching(message)]);
  });

  test('-profile-time and -trace-memory name the work that was done', () => {
    const cwd = scratch(FILES);
    const line = '-i big.nii -denoise 1 -o out.nii -profile-time -trace-memory memory';
    expect(runBuilt('sct_maths', line.split(' '), { cwd }).status).toBe(0);
    expect(textIn(cwd, 'time_profiling_results.txt')).toMatch(/ms +denoiseSlab \S+\.js:\d+/);
    expect(textIn(cwd, 'memory/peak_memory.txt')).toMatch(/\d{5,} KiB/);
  });
});

describe('st_image and st_maths', () => {
  test('concat stacks along time, or joins along an axis', async () => {
    const stacked = await imageFrom('st_image concat a b --pixdim 0.5');
    expect([stacked.dims, stacked.stepsBeyond[0]]).toEqual([[9, 8, 7, 2], 0.5]);
    expect([...stacked.data]).toEqual([...a.data, ...b.data]);
    const joined = await imageFrom('st_image concat a b --axis 0');
    expect(joined.dims).toEqual([18, 8, 7]);
    expect([...joined.data.subarray(18, 36)]).toEqual([...a.data.slice(9, 18), ...b.data.slice(9, 18)]);
    expect((await run('st_image concat a big')).stderr).toContain('Use images of the same shape');
  });

  test('logical-and keeps what no image leaves out', async () => {
    expect([...(await imageFrom('st_image logical-and mask sparse b')).data]).toEqual(mask.data);
  });

  test('mean, std and div', async () => {
    expectClose((await imageFrom('st_maths mean -i series')).data, results['series -mean t'].data, 1e-6);
    const population = results['series -std t'].data.map((sd) => sd * Math.sqrt(2 / 3));
    expectClose((await imageFrom('st_maths std -i series --axis 3')).data, population, 1e-6);
    expect((await imageFrom('st_maths mean -i series --axis 1')).dims).toEqual(series.dims.toSpliced(1, 1));
    const ratios = a.data.map((value, n) => value / b.data[n]);
    expectClose((await imageFrom('st_maths div -i a -d b')).data, ratios, 1e-9);
  });

  test.for([
    ['phase', Math.atan2, ['ORIGINAL', 'P', 'PHASE']],
    ['mag', Math.hypot, ['ORIGINAL', 'M', 'MAGNITUDE']],
  ])('%s of two images or of a complex one', async ([name, part, ImageType]) => {
    const expected = a.data.map((real, n) => part(b.data[n], real));
    expectClose((await imageFrom(`st_maths ${name} --complex complex`)).data, expected, 1e-4);
    const { path, folder } = await run(`st_maths ${name} --real a --imaginary b`);
    expectClose(readNdImage(path).data, expected, 1e-4);
    expect(jsonIn(folder, 'out.json')).toEqual({ ImageType, EchoTime: 0.004 });
  });
});
