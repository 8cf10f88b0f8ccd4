import { expect, test } from 'vitest';
import { runShim } from '../../core/pipeline/run.ts';
import { shared, withSharedData } from '../support/needs.ts';

withSharedData('an ordinary scan has no stop, and few checks', () => {
  test.for([
    'dicom_unsorted',
    'ds_b0/sub-fieldmap',
    'ds_b0/sub-realtime',
    'ge_b0map',
    'philips_b0map',
    'philips_dual_echo',
    'philips_table_moved',
    'siemens_table_moved',
    'siemens_ve11_fieldmap',
    'siemens_xa30_enhanced',
  ])('%s', async (name) => {
    const { notices } = await runShim(shared('data', name));

    const codesAt = (wanted) => notices.filter(({ level }) => level === wanted).map(({ code }) => code);
    expect(codesAt('stop')).toEqual([]);
    expect(codesAt('check').length).toBeLessThanOrEqual(4);
  });
});
