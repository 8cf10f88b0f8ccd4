import { expect, test } from 'vitest';
import { items, readDataset, text } from '../../../core/formats/dicom-dataset.ts';
import { ENCODED_NAMES } from '../../support/character-sets.ts';
import { retagged, withRawText } from '../../support/dicom.ts';
import { ballDicom } from '../../support/phantoms.ts';

const ONE_FILE = [...ballDicom()].slice(0, 1);
const read = (files) => readDataset([...files.values()][0]).dict;

test.for(ENCODED_NAMES)('a name is read from $title', ({ sets, bytes, text: name }) => {
  expect(text(read(withRawText(ONE_FILE, sets, { '00100010': ['PN', bytes] })), '00100010')).toBe(name);
});

test.for(['SH', 'LO', 'ST', 'LT', 'UT'])('text of the VR %s keeps each byte of its characters', (vr) => {
  for (const { sets, bytes, text: name } of ENCODED_NAMES.filter(({ title }) => /second byte/.test(title)))
    expect(text(read(withRawText(ONE_FILE, sets, { '00204000': [vr, bytes] })), '00204000')).toBe(name);
});

test("a sequence's items have the character set of the file", () => {
  const { sets, bytes, text: name } = ENCODED_NAMES.find(({ title }) => title === 'iso8859_5');
  const standIn = 'Z'.repeat(bytes.length);
  const nested = retagged(ONE_FILE, () => ({
    '00081032': ['SQ', { '00080104': { vr: 'LO', Value: [standIn] } }],
  }));
  const file = Buffer.from([...withRawText(nested, sets, {}).values()][0]);
  file.write(bytes, file.indexOf(standIn), 'latin1');
  expect(text(items(readDataset(file).dict, '00081032')[0], '00080104')).toBe(name);
});
