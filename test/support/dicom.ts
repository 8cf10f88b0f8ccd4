import dcmjs from 'dcmjs';
import { isDicom, readDicomHeader } from '../../core/formats/dicom-header.ts';
import { seededRandom } from '../../core/random.ts';
import { ballDicom } from './phantoms.ts';

/**
 * DICOM files with some tags changed.
 *
 * @param changesFor gives a file's new elements, as `{ tag: [vr, ...values] }`; null removes one
 */
export function retagged(files, changesFor) {
  return new Map(
    [...files].map(([name, bytes]) => {
      const file = dcmjs.data.DicomMessage.readFile(new Uint8Array(bytes).buffer);
      for (const [tag, element] of Object.entries(changesFor(name, file.dict))) {
        if (element === null) Reflect.deleteProperty(file.dict, tag);
        else file.dict[tag] = { vr: element[0], Value: element.slice(1) };
      }
      return [name, new Uint8Array(file.write({ allowInvalidVRLength: true }))];
    }),
  );
}

export const inFolder = (folder, files) => [...files].map(([name, bytes]) => [`${folder}/${name}`, bytes]);

/** A copy of a scan as other series: `number` is added to their numbers, and they start at another time. */
export function rescanned(files, number, time, more = {}) {
  return retagged(files, (_, dict) => ({
    '00200011': ['IS', dict['00200011'].Value[0] + number],
    '0020000E': ['UI', `${dict['0020000E'].Value[0]}.${number}.${Number(time)}`],
    '00080018': ['UI', `${dict['00080018'].Value[0]}.${number}.${Number(time)}`],
    '00080032': ['TM', time],
    ...more,
  }));
}

/** Files as a watched folder would list them. Anything but DICOM is left out. */
export function arriving(files, quietS = 5) {
  return [...files]
    .filter(([, bytes]) => isDicom(bytes))
    .map(([path, bytes]) => ({
      path,
      name: path,
      header: readDicomHeader(bytes),
      bytes: bytes.length,
      quietS,
    }));
}

export function shuffled(items, seed) {
  const random = seededRandom(seed);
  return items
    .map((item) => [random.uniform(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

/** Two people's field maps in one folder. */
export function twoPatients() {
  const other = rescanned(ballDicom({ seed: 8 }), 10, '130000', { '00100020': ['LO', 'OTHER'] });
  return new Map([...ballDicom(), ...inFolder('other', other)]);
}

/**
 * DICOM files with text in a character set, which dcmjs cannot write.
 *
 * @param elements as `{ tag: [vr, bytes] }`, the bytes as a string of one character each
 */
export function withRawText(files, characterSets, elements) {
  const all = Object.entries({ '00080005': ['CS', characterSets], ...elements }).map(([tag, [vr, raw]]) => {
    const bytes = raw.length % 2 ? `${raw} ` : raw;
    return { tag, vr, bytes, standIn: 'Q'.repeat(bytes.length) };
  });
  const standIns = Object.fromEntries(all.map(({ tag, vr, standIn }) => [tag, [vr, standIn]]));
  return new Map(
    [...retagged(files, () => standIns)].map(([name, written]) => {
      const file = Buffer.from(written);
      for (const { tag, bytes, standIn } of all)
        file.write(
          bytes,
          file.indexOf(standIn, file.indexOf(Buffer.from(tag, 'hex').swap16(), 132)),
          'latin1',
        );
      return [name, new Uint8Array(file)];
    }),
  );
}

/** The same files in another uncompressed transfer syntax. */
export function inSyntax(files, transferSyntax) {
  return new Map(
    [...files].map(([name, bytes]) => {
      const file = dcmjs.data.DicomMessage.readFile(new Uint8Array(bytes).buffer);
      file.meta['00020010'] = { vr: 'UI', Value: [transferSyntax] };
      return [name, new Uint8Array(file.write({ allowInvalidVRLength: true }))];
    }),
  );
}

/** The same images, with new values for the UIDs under these tags. */
export function underNewUids(files, ...tags) {
  return retagged(files, (_, dict) =>
    Object.fromEntries(tags.map((tag) => [tag, ['UI', `${dict[tag].Value[0]}.77`]])),
  );
}
