import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aliasesOf, blanked } from '../../../core/formats/name-words.ts';
import { withoutNames } from '../../../core/formats/without-names.ts';
import { channelNamedIn, extendsName, familyOf } from '../../../core/pipeline/import/nifti-names.ts';

test.for([
  ['sub-01/fmap/sub-01_run-02_phasediff.nii.gz', 'sub-01/fmap/sub-01_run-02_phasediff.nii.gz'],
  ['B0Map_e2_ph.nii', 'B0Map_e2_ph.nii'],
  ["O'Neil Li 1970-01-31/brain_mask.nii", "O'… … …/brain_mask.nii"],
  ['Whitehead_MRN123-456-789.zip', '…_…….zip'],
  ['王_Mu\u0308ller_T1w.nii', '…_…_T1w.nii'],
])('%s is kept as %s', ([name, kept]) => {
  expect([blanked(name), blanked(kept)]).toEqual([kept, kept]);
});

test('aliases tell names apart, and keep their families, their channels and which extends which', () => {
  const word = fc.constantFrom(
    'Smith',
    'sSmith',
    'Smithbet',
    'Jones',
    'gre',
    'sgre',
    'brain',
    'anonA',
    'e1',
    'ph',
    'cHE12',
    'coil-Smith3',
  );
  const name = fc.array(word, { minLength: 1, maxLength: 3 }).map((words) => `${words.join('_')}.nii`);
  const relations = ([a, b]) => [
    a === b,
    familyOf(a) === familyOf(b),
    extendsName(a, b),
    channelNamedIn(a) === channelNamedIn(b),
    !channelNamedIn(a),
  ];
  fc.assert(
    fc.property(name, name, (...names) => {
      const aliases = aliasesOf(names);
      const renamed = names.map((one) => aliases.get(one));
      expect(renamed.join()).not.toMatch(/smith|jones/i);
      expect(relations(renamed)).toEqual(relations(names));
    }),
    { numRuns: 2000 },
  );
});

test('a file that is named like a keyword leaves the keyword alone', () => {
  const summary = { channel: 'ZX', file: 'ZX.nii', message: 'Series ZX is empty.', value: 1 };
  expect(withoutNames(summary, ['ZX.nii', 'ZX'])).toEqual({
    ...summary,
    file: '….nii',
    message: 'Series … is empty.',
  });
});
