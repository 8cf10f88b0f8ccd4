import { expect, test } from 'vitest';
import { shimdeskCommand } from '../../../core/cli/shimdesk.ts';
import { shimdesk } from '../../support/commands.ts';

const leavesOf = (command, words = []) =>
  command.commands.length === 0
    ? [
        [
          words.join(' '),
          command
            .createHelp()
            .visibleOptions(command)
            .flatMap(({ long }) => long ?? []),
        ],
      ]
    : command.commands.flatMap((child) => leavesOf(child, [...words, child.name()]));

test.for(leavesOf(shimdeskCommand()).filter(([words]) => words !== 'sct_maths'))(
  '%s suggests its flag, though required ones are missing',
  async ([words, flags]) => {
    const flag = flags.toSorted((a, b) => b.length - a.length)[0];
    const { code, stderr } = await shimdesk(...words.split(' '), flag + flag.at(-1));
    expect([code, stderr]).toEqual([2, expect.stringContaining(`Did you mean ${flag}?`)]);
  },
);

test.for([
  ['run scans --ouptut out', '--output'],
  ['run scans -output out', '--output'],
  ['run scans --out=out', '--output'],
  ['run scans \u2013output out', '--output'],
  ['run scans -o out --Keep_Unreliable', '--keep-unreliable'],
  ['simulate --slcies 3', '--slices'],
  ['mask trheshold', 'threshold'],
  ['sct_maths -i a.nii -o b.nii -smoth 1', '-smooth'],
  ['sct_maths -i a.nii -o b.nii --dilate 1', '-dilate'],
  ['sct_maths -i a.nii -o b.nii -bin 1 -tpye uint8', '-type'],
])('%s suggests %s', async ([line, meant]) => {
  const { code, stderr } = await shimdesk(...line.split(' '));
  expect([code, stderr]).toEqual([2, expect.stringContaining(`Did you mean ${meant}?`)]);
});

test.for(['run absent -ooutput', 'run absent -o --ouptut', 'run -o out -- --ouptut'])(
  'in %s, a value is not taken for a flag',
  async (line) => expect((await shimdesk(...line.split(' '))).stderr).toMatch(/Cannot read .*does not exist/),
);
