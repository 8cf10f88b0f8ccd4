import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkDependencies } from '../../../core/io/dependencies.ts';
import { runProgram } from '../../../core/io/program.ts';
import { scratch } from '../../support/folders.ts';

test('a path that the system refuses to start is named, with the remedy', async () => {
  const program = join(
    scratch({ 'tool.bat': '' }),
    process.platform === 'win32' ? 'tool.bat' : 'tool.bat/tool',
  );
  await expect(runProgram(program, { args: [], title: 'The tool', remedy: 'Name another.' })).rejects.toThrow(
    /^The tool cannot be started from .*tool.bat.*\. Name another\.$/,
  );
});

test("a program's folder does not pass for the program", async () => {
  expect(await checkDependencies({ preludePath: scratch() })).toContainEqual(
    expect.objectContaining({ name: "FSL's prelude", state: 'broken' }),
  );
});
