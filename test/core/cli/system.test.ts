import { chmodSync } from 'node:fs';
import { release } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { shimdesk } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';

afterEach(() => vi.unstubAllEnvs());

test('the bundled converter answers, and an optional program is found or missed without a failure', async () => {
  const folder = scratch({ prelude: '' });
  chmodSync(join(folder, 'prelude'), 0o755);
  vi.stubEnv('PATH', folder).stubEnv('FSLDIR', undefined).stubEnv('SHIMDESK_DCM2NIIX', undefined);
  const { code, stdout } = await shimdesk('st_check_dependencies');
  expect(code).toBe(0);
  expect(stdout).toMatch(/dcm2niix \(built in\) +OK +v1\.0\.\d{8}/);
  expect(stdout).toContain(`OK      ${join(folder, 'prelude')}`);
  expect(stdout).toMatch(/Spinal Cord Toolbox +ABSENT/);
});

test('a converter that is named and does not work fails the check', async () => {
  expect(await shimdesk('check_dependencies', '--dcm2niix', join(scratch(), 'gone'))).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/gone\) +FAIL/),
    stderr: expect.stringContaining('leave out --dcm2niix'),
  });
});

test('the dump tells the versions and our own variables, and no others', async () => {
  vi.stubEnv('SHIMDESK_DATA', 'D:\\shims').stubEnv('UNRELATED', 'private');
  const { code, stdout } = await shimdesk('st_dump_env_info');
  expect(code).toBe(0);
  for (const fact of [manifest.version, process.version, release(), 'D:\\shims'])
    expect(stdout).toContain(fact);
  expect(stdout).not.toMatch(/UNRELATED|private/);
});
