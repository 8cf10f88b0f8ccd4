import { expect, test } from 'vitest';
import { finiteMask, mapVolume } from '../../core/image/volume.ts';
import { checkSign } from '../../core/pipeline/field-map/sign-check.ts';
import { checkJumps } from '../../core/pipeline/field-map/wrap-checks.ts';
import { runShim } from '../../core/pipeline/run.ts';
import { shared, withSharedData } from '../support/needs.ts';

const HEADS = ['ge_b0map', 'philips_dual_echo', 'siemens_xa30_enhanced'];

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
    const { notices, fieldMap } = await runShim(shared('data', name));

    const codesAt = (wanted) => notices.filter(({ level }) => level === wanted).map(({ code }) => code);
    expect(codesAt('stop')).toEqual([]);
    expect(codesAt('check').length).toBeLessThanOrEqual(4);

    // Nor does all of its tissue show jumps. Inverted, a head is a stop and a phantom is not.
    expect(checkJumps(fieldMap, finiteMask(fieldMap.fieldHz))).toEqual([]);
    const inverted = { ...fieldMap, fieldHz: mapVolume(fieldMap.fieldHz, (hz) => -hz) };
    expect(checkSign(inverted, fieldMap.magnitude)).toHaveLength(HEADS.includes(name) ? 1 : 0);
  });
});
