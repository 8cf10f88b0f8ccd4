import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeNifti } from '../../../../core/formats/nifti-read.ts';
import { encodeNifti } from '../../../../core/formats/nifti-write.ts';
import { withAliases } from '../../../../core/pipeline/import/aliases.ts';
import { runShim } from '../../../../core/pipeline/run.ts';
import { shuffled } from '../../../support/dicom.ts';
import { scratch } from '../../../support/folders.ts';
import {
  echoAt,
  gradientEcho,
  niftiFiles,
  PLANTED,
  REGION,
  reordered,
  smoothed,
  stripped,
} from '../../../support/nifti-scans.ts';
import { expectClose } from '../../../support/numbers.ts';

const { magnitude, phase } = echoAt(0.002, { receiverRad: 0 });
const TIMES = { EchoTime1: 0.004, EchoTime2: 0.006 };
const marked = (SeriesNumber, ...marks) => ({ SeriesNumber, ImageType: ['ORIGINAL', 'PRIMARY', ...marks] });

const GOOD = {
  'two echoes': gradientEcho(),
  'a phase difference': [
    ...niftiFiles('sub-1_magnitude1', magnitude, { ...marked(2, 'M'), EchoTime: 0.004 }),
    ...niftiFiles('sub-1_phasediff', phase, { ...marked(3, 'P'), ...TIMES }),
  ],
  "a scanner's map": [
    ...niftiFiles('b0', magnitude, { ...marked(4, 'M'), EchoTime: 0.004 }),
    ...niftiFiles('b0_fieldmaphz', PLANTED, { ...marked(4, 'FIELDMAPHZ'), ...TIMES, Units: 'Hz' }),
  ],
};

const DERIVATIONS = {
  same: (volume) => volume,
  reordered,
  stripped,
  region: () => REGION,
  // A map is smooth already, so nothing but its name could tell it from its smoothed copy.
  smoothed: (volume, isMap) => (isMap ? stripped(volume) : smoothed(volume)),
};

const folder = fc.constantFrom('', 'a/', 'derivatives/z/');
const stem = fc.constantFrom('0', 'zz', 'mag', 'phase', 'x_fieldmap', 'sub-1_magnitude', '9_e1_ph', 'real');
const clutter = fc.record({
  copies: fc.array(
    fc.record({
      of: fc.nat(),
      how: fc.constantFrom(...Object.keys(DERIVATIONS)),
      hasSidecar: fc.boolean(),
      folder,
      name: fc.option(stem),
    }),
    { maxLength: 4 },
  ),
  strays: fc.array(fc.tuple(folder, stem, fc.constantFrom('.txt', '.nii', '.json', '.PAR')), {
    maxLength: 2,
  }),
  results: fc.option(folder),
  isRenamed: fc.boolean(),
  seed: fc.nat(),
});

/** Each image and its sidecar under a number, in another order. */
function renamed(files, seed) {
  const stems = shuffled([...new Set(files.map(([name]) => name.replace(/\..*/, '')))], seed);
  return files.map(([name, bytes]) => [
    name.replace(/[^/.]*(?=\.)/, `image${100 + stems.indexOf(name.replace(/\..*/, ''))}`),
    bytes,
  ]);
}

function cluttered(good, results, { copies, strays, isRenamed, seed, ...more }) {
  const images = good.filter(([name]) => name.endsWith('.nii'));
  const derived = copies.flatMap(({ of, how, hasSidecar, folder, name }, n) => {
    const [source, bytes] = images[of % images.length];
    const [volume] = decodeNifti(bytes, source).volumes;
    const path = `${folder}${name ? `${n}_${name}` : source.replace('.nii', `_${how}${n}`)}`;
    const sidecar = new Map(good).get(source.replace('.nii', '.json'));
    return [
      [`${path}.nii`, encodeNifti(DERIVATIONS[how](volume, source.includes('fieldmap')))],
      ...(hasSidecar ? [[`${path}.json`, sidecar]] : []),
    ];
  });
  const own = more.results === null ? [] : [...results].map(([name, bytes]) => [more.results + name, bytes]);
  const files = [...good, ...derived, ...own];
  const others = strays.map(([within, name, extension], n) => [
    `${within}s${n}_${name}${extension}`,
    'No image.',
  ]);
  return shuffled([...(isRenamed ? renamed(files, seed) : files), ...others], seed);
}

const pairsOf = ({ fieldMaps }) =>
  fieldMaps.map(({ phases, magnitudes }) => [...phases, ...magnitudes].map(({ hash }) => hash));

test.for(Object.entries(GOOD))(
  'stray files, derived copies, our own results and other names never change the shim of %s',
  async ([, good]) => {
    const { shim, files } = await runShim(scratch(good));
    const results = [...files].filter(([name]) => /\.(nii\.gz|json)$/.test(name));
    await fc.assert(
      fc.asyncProperty(clutter, async (plan) => {
        const again = await runShim(scratch(cluttered(good, results, plan)));
        expectClose(again.shim.changes, shim.changes, 1e-2);
        expect(again.notices.filter(({ level }) => level === 'stop')).toEqual([]);
        expect(pairsOf(withAliases(again.study).study)).toEqual(pairsOf(again.study));
      }),
      { numRuns: 6 },
    );
  },
);
