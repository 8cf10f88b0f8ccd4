import { expect, test } from 'vitest';
import { runShim } from '../../core/pipeline/run.ts';
import { shared, withSharedData } from '../support/needs.ts';

withSharedData('fat and bodies in real scans', () => {
  const aboutFat = ({ notices }) =>
    notices.filter(({ code }) => /fat|body/.test(code)).map(({ code }) => code);

  test.for([
    ['cases/fat-out-of-phase/out-of-phase', ['whole-body-mask', 'fat-in-mask']],
    ['cases/fat-out-of-phase/in-phase', []],
    ['cases/bright-spot-starves-the-map/coil', []],
    ['data/dicom_unsorted', []],
    ['data/philips_table_moved/ref', []],
  ])('%s', async ([folder, codes]) => expect(aboutFat(await runShim(shared(folder)))).toEqual(codes));

  test('a brain whose fat is out of phase gets a note only', async () => {
    const settings = { fieldMap: { echoTimesS: [0.01, 0.013] } };
    expect(aboutFat(await runShim(shared('data/siemens_xa30_enhanced/ref'), settings))).toEqual([
      'fat-out-of-phase',
    ]);
  });
});
