import { expect, test } from 'vitest';
import { nucleusOf } from '../../../core/coils/nucleus.ts';

const GAMMAS = { '1H': 42.577, '19F': 40.078, '31P': 17.235, '23Na': 11.262, '13C': 10.708, '2H': 6.536 };
const of = (sidecar) => nucleusOf({ name: 'map', sidecar });

test.for([
  [0.55, 0.5543],
  [1.5, 1.494],
  [1.5, 1.5],
  [3, 2.8936],
  [3, 3.0004],
  [7, 6.98],
  [9.4, 9.389],
])('at a nominal %f T that is truly %f T, the frequency tells each nucleus', ([nominal, tesla]) => {
  const found = Object.values(GAMMAS).map(
    (gamma) => of({ ImagingFrequency: gamma * tesla, MagneticFieldStrength: nominal }).name,
  );
  expect(found).toEqual(Object.keys(GAMMAS));
});

test.for([
  [{}, '1H', []],
  [{ ImagedNucleus: 'Na23' }, '23Na', ['other-nucleus']],
  [
    { ImagedNucleus: '1H', ImagingFrequency: 49.9, MagneticFieldStrength: 3 },
    '31P',
    ['nucleus-contradicted', 'other-nucleus'],
  ],
  [
    { ImagedNucleus: '129Xe', ImagingFrequency: 34.09, MagneticFieldStrength: 3 },
    '23Na',
    ['nucleus-unknown'],
  ],
  [{ ImagingFrequency: 93.8, MagneticFieldStrength: 3 }, '1H', ['nucleus-unknown']],
])('%j', ([sidecar, name, codes]) => {
  expect([of(sidecar).name, of(sidecar).notices.map(({ code }) => code)]).toEqual([name, codes]);
});
