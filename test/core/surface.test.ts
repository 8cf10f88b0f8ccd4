import { expect, test } from 'vitest';
import { parseMathsArguments } from '../../core/cli/maths-arguments.ts';
import { shimdeskCommand } from '../../core/cli/shimdesk.ts';
import * as library from '../../core/index.ts';
import manifest from '../../package.json' with { type: 'json' };
import { textIn } from '../support/commands.ts';
import { ROOT, shared, withSharedData } from '../support/needs.ts';

const indented = (lines) => lines.map((line) => `  ${line}`);

function typeNames() {
  const lists = textIn(ROOT, 'core/index.ts').matchAll(/^export (?:type )?\{([^}]*)\}/gm);
  return [...lists]
    .flatMap(([, list]) => list.split(',').map((entry) => entry.trim().split(' ').at(-1)))
    .filter((name) => name && !(name in library));
}

function describeFlag({ flags, mandatory, required, argChoices, defaultValue }) {
  return [
    flags.replace(/<.*?(\.\.\.)?>/, '<value$1>'),
    (mandatory || (!flags.startsWith('-') && required)) && 'required',
    argChoices?.join('|'),
    defaultValue !== undefined && `default ${JSON.stringify(defaultValue)}`,
  ]
    .filter(Boolean)
    .join('  ');
}

function describeCommand(command, parents = []) {
  const words = [...parents, [command.name(), ...command.aliases()].join('|')];
  const positional = command.registeredArguments.map((argument) => ({
    ...argument,
    flags: argument.name() + (argument.variadic ? '...' : ''),
  }));
  return [
    words.join(' '),
    ...indented([...positional.map(describeFlag), ...command.options.map(describeFlag).sort()]),
    ...command.commands.flatMap((child) => describeCommand(child, words)),
  ];
}

test('the exports, commands and flags are those that scripts rely on', async () => {
  const lines = [
    ...Object.entries({
      exports: Object.keys(library),
      types: typeNames(),
      programs: Object.keys(manifest.bin),
    }).flatMap(([title, names]) => [title, ...indented(names.sort())]),
    ...describeCommand(shimdeskCommand()),
  ];
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('../fixtures/public-surface.txt');
});

/** `sct_maths` reads its own arguments, so the list above lacks them. */
const MATHS_FLAGS =
  `-add 1, -sub 1, -mul 1, -div 1, -mean t, -rms t, -std t, -bin 1, -slicewise-mean 2, -otsu 16, -adap 7,0,
  -otsu-median 3,5, -percent 50, -thr 1, -uthr 1, -dilate 1, -erode 1, -shape cube, -dim 2, -smooth 2, -laplacian 2,
  -denoise 1, -mi b.nii, -minorm b.nii, -corr b.nii, -symmetrize 0, -type uint8, -volumewise 1, -v 0, -profile-time,
  -trace-memory`.split(/,\s+/);

test('each flag of sct_maths is taken, and has an effect', () => {
  const meaningOf = (flags) => {
    const request = parseMathsArguments(`-i a.nii -o c.nii -dilate 2 ${flags}`.trim().split(' '));
    return JSON.stringify([request, request.operations(String)]);
  };
  const meanings = ['', ...MATHS_FLAGS].map((flag) => meaningOf(flag.replace('-dim', '-shape disk -dim')));
  expect(new Set(meanings).size).toBe(meanings.length);
});

const API_PAGE = textIn(ROOT, 'docs/shimming-toolbox-api.md');

test("each function that stands in for one of Shimming Toolbox's is exported", () => {
  const called = [...API_PAGE.matchAll(/(\w+)\(/g)].map(([, name]) => name);
  expect(called.length).toBeGreaterThan(90);
  expect(called.filter((name) => !(name in library))).toEqual([]);
});

withSharedData('the published references', () => {
  const namesIn = (file, pattern) =>
    [...textIn(shared('prior-art', file)).matchAll(pattern)].map(([, name]) => name);

  test('each function, class and method of the API is accounted for', () => {
    const names = namesIn(
      'shimming-toolbox-api.txt',
      /^\s*(?:class )?(?:shimmingtoolbox[\w.]*\.)?(?!print\()([a-z]\w*)\(/gim,
    );
    expect(new Set(names).size).toBeGreaterThan(150);
    expect([...new Set(names)].filter((name) => !API_PAGE.includes(`\`${name}\``))).toEqual([]);
  });

  test('each flag of sct_maths is listed above', () => {
    const flags = namesIn('sct-maths-cli.txt', /\[(-[a-z][\w-]+)/g);
    expect(new Set(flags)).toEqual(
      new Set(MATHS_FLAGS.map((flag) => flag.split(' ')[0])).difference(new Set(['-v'])),
    );
  });

  test('each command of 2021 still takes its flags', () => {
    const missing = [];
    let [program, command, count] = [undefined, undefined, 0];
    const named = (parent, name) => parent?.commands.find((child) => child.name() === name);
    for (const line of textIn(shared('prior-art/shimming-toolbox-cli-2021.txt')).split('\n')) {
      const title = /^([a-z]\w+)¶/.exec(line)?.[1];
      if (title?.startsWith('st_')) command = program = named(shimdeskCommand(), title);
      else if (title) command = named(program, title);
      for (const flag of line.startsWith('- -') ? line.match(/(?<= )--?[a-z][\w-]*/g) : []) {
        count++;
        if (!command?.options.some(({ short, long }) => flag === short || flag === long)) missing.push(line);
      }
    }
    expect(count).toBeGreaterThan(60);
    expect(missing).toEqual([]);
  });
});
