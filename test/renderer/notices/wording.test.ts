import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { flagsIn, inAppWords } from '../../../renderer/notices/wording.ts';
import { textIn } from '../../support/commands.ts';
import { ROOT } from '../../support/needs.ts';

test.for([
  ['Give its range (--phase-range).', 'Give its range.'],
  ['Shim them as B1+ (st_b1shim).', 'Shim them as B1+.'],
  [
    'a.nii has no PatientPosition. TablePosition is odd.',
    'a.nii has no patient position. Table position is odd.',
  ],
  ['Cannot read EchoTime.nii or my_EchoTime.', 'Cannot read EchoTime.nii or my_EchoTime.'],
])('%s', ([message, shown]) => expect(inAppWords(message)).toBe(shown));

test('a flag names the remedy', () => {
  expect(flagsIn('Use the built-in one (--unwrapper builtin), or a log (--resp).')).toEqual([
    'unwrapper',
    'resp',
  ]);
});

/** What only a command can reach. */
const COMMANDS_ONLY =
  /^core.(cli|maths|kernels)|data-sets|download|spinal-cord-toolbox|dicom-to-bids|sort-dicom|dcm2bids|pipeline.run|launch/;

function sentencesIn(path) {
  const found = [];
  const visit = (node) => {
    if (ts.isTemplateExpression(node))
      found.push(
        [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join('x'),
      );
    else if (ts.isStringLiteralLike(node)) found.push(node.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, textIn(ROOT, path), ts.ScriptTarget.Latest));
  return found.filter(
    (text) => /[a-z]+ [a-z]+ [a-z]+/.test(text) && !/^(SELECT|CREATE|INSERT|UPDATE|@)/.test(text),
  );
}

test('no message that the app can show keeps a flag, a command or a key', () => {
  const sentences = ['core', 'electron']
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
    )
    .filter((path) => path.endsWith('.ts') && !COMMANDS_ONLY.test(path))
    .flatMap(sentencesIn);
  expect(sentences.length).toBeGreaterThan(400);
  const jargon =
    /(^|[ (])--[a-z]|(?<!\.)\bshimdesk [a-z]|\b[a-z]+_[a-z]\w*\b(?!\.\w)|(?<!\/)\b(?!ShimDesk|AdjValidate|SarDataUser|ParaVision)([A-Z][a-z]+){2,}\d?\b/;
  expect(sentences.map(inAppWords).filter((text) => jargon.test(text))).toEqual([]);
});
