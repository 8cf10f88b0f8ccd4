/** Where a spectroscopy scan's voxel lies. Nothing else is read, so that no detail of the patient can reach an output. */
import { InputError } from '../errors.ts';
import { cross, distance, dot, minus, scaled, type Vec3, vec3 } from '../image/affine.ts';
import { isBox, type OrientedBox } from '../image/oriented-box.ts';
import { items, numbers, readDataset } from './dicom-dataset.ts';
import { isDicom } from './dicom-header.ts';
import { isNiftiName } from './file-names.ts';
import { niftiMrs, niftiMrsVoxel } from './nifti-mrs.ts';
import { decodeNumericText, parseNumber } from './text.ts';
import { siemensProtocol } from './vendors/siemens.ts';

export type { OrientedBox };

export interface MrsVoxel extends OrientedBox {
  /** How far the position that the file states lies from this one, where the rest of the file contradicts it. */
  readonly correctedByMm?: number;
}

type Found = MrsVoxel & Required<OrientedBox>;

/** Positions closer than this are the same. */
const SAME_MM = 0.5;

/** The numbers under a key, or a refusal that names it. */
type Lookup = (key: string, count: number) => number[];

const fromLps = ([x, y, z]: readonly number[]): Vec3 => [-x, -y, z];

/** From a Siemens `.rda`, spectroscopy DICOM, a Philips `.SPAR` or NIfTI-MRS, told apart by their contents. */
export function parseMrsVoxel(bytes: Uint8Array, fileName: string): MrsVoxel {
  const spectra = niftiMrs(bytes);
  if (spectra) return niftiMrsVoxel(spectra, fileName);
  const refuse = (cause: string): InputError =>
    new InputError(
      `The header of ${fileName} ${cause}. Export it again, or give the voxel's centre and size.`,
    );
  const lookup =
    (find: (key: string) => readonly (number | undefined)[]): Lookup =>
    (key, count) => {
      const found = find(key).slice(0, count);
      if (found.length === count && found.every((value) => value !== undefined)) return found;
      throw refuse(`has no readable ${key}`);
    };
  const box = isDicom(bytes)
    ? (fromSlabs(bytes) ??
      siemensBox(
        lookup((key) => csaNumbers(bytes, key)),
        CSA_KEYS,
        plannedIn(bytes),
      ))
    : fromText(isNiftiName(fileName) ? '' : headerText(bytes, fileName), lookup, refuse);
  if (!isBox(box)) throw refuse('does not describe a box');
  return box;
}

/** A `.rda` goes on with binary samples, which would spoil the guess at its encoding. */
export function headerText(bytes: Uint8Array, fileName: string): string {
  const end = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).indexOf('>>> End of header');
  return decodeNumericText(end < 0 ? bytes : bytes.subarray(0, end), fileName);
}

function fromText(
  text: string,
  lookup: (find: (key: string) => (number | undefined)[]) => Lookup,
  refuse: (cause: string) => InputError,
): Found {
  const entries = [...text.matchAll(/^[ \t]*([\w[\]]+)[ \t]*:(.*)$/gm)].map(
    ([, key, value]) => [key.toLowerCase(), value] as const,
  );
  const values = new Map(entries.toReversed());
  const find = lookup((key) => {
    const [plain, parts] = [
      key.toLowerCase(),
      key === 'VOIPosition' ? ['sag', 'cor', 'tra'] : ['[0]', '[1]', '[2]'],
    ];
    return (values.has(plain) ? [plain] : parts.map((part) => plain + part)).map((name) =>
      parseNumber(values.get(name) ?? ''),
    );
  });
  if (/begin of header/i.test(text)) return siemensBox(find, RDA_KEYS);
  if ([...values.keys()].some((key) => /^(ap|lr|cc)_/.test(key))) return philipsBox(find);
  throw refuse('is not that of a Siemens .rda, spectroscopy DICOM, a Philips .SPAR or NIfTI-MRS');
}

const RDA_KEYS = {
  centre: 'VOIPosition',
  corner: 'PositionVector',
  cosines: ['RowVector', 'ColumnVector'],
  sizes: ['VOIReadoutFOV', 'VOIPhaseFOV', 'VOIThickness'],
};
const CSA_KEYS = {
  centre: 'VoiPosition',
  corner: 'ImagePositionPatient',
  cosines: ['ImageOrientationPatient'],
  sizes: ['VoiReadoutFoV', 'VoiPhaseFoV', 'VoiThickness'],
};

/** Where the protocol puts the voxel, and the table. */
interface Planned {
  readonly centreMm: Vec3;
  readonly tableMm: Vec3;
}

/** The protocol leaves out every value that is 0. */
function plannedIn(bytes: Uint8Array): Planned | undefined {
  const protocol = siemensProtocol(bytes);
  const position = (key: string): Vec3 =>
    fromLps(['Sag', 'Cor', 'Tra'].map((axis) => protocol(key + axis) ?? 0));
  return protocol('sSpecPara.sVoI.dThickness') === undefined
    ? undefined
    : { centreMm: position('sSpecPara.sVoI.sPosition.d'), tableMm: position('lScanRegionPos') };
}

/**
 * Some software states twice the voxel's position. The protocol and a single voxel's corner are two more witnesses.
 *
 * @param fitsCorner whether a voxel with that centre has the corner that the file gives
 */
function trueCentre(statedMm: Vec3, fitsCorner: (centreMm: Vec3) => boolean, planned?: Planned): Vec3 {
  const halfMm = scaled(statedMm, 0.5);
  if (!planned) return [statedMm, halfMm].find(fitsCorner) ?? statedMm;
  const { centreMm, tableMm } = planned;
  // The two may be counted from different table positions.
  const differsByTable = [1, -1].some(
    (sign) => distance(minus(statedMm, centreMm), scaled(tableMm, sign)) < SAME_MM,
  );
  if (differsByTable || distance(statedMm, centreMm) < SAME_MM) return statedMm;
  if (distance(halfMm, centreMm) < SAME_MM) return centreMm;
  return [centreMm, statedMm, halfMm].find(fitsCorner) ?? centreMm;
}

function siemensBox(find: Lookup, keys: typeof RDA_KEYS, planned?: Planned): Found {
  const [statedMm, cornerMm] = [keys.centre, keys.corner].map((key) => fromLps(find(key, 3)));
  const cosines = keys.cosines.flatMap((key) => find(key, 6 / keys.cosines.length));
  const [row, column] = [fromLps(cosines), fromLps(cosines.slice(3))];
  const [read, phase, thickness] = keys.sizes.map((key) => find(key, 1)[0]);
  // A single voxel's corner lies half of each side from its centre, which tells which side runs along the rows.
  const fits = (centreMm: Vec3, a: number, b: number): boolean =>
    distance(
      centreMm,
      vec3((n) => cornerMm[n] + (a * row[n] + b * column[n]) / 2),
    ) < SAME_MM;
  const centreMm = trueCentre(statedMm, (mm) => fits(mm, phase, read) || fits(mm, read, phase), planned);
  return {
    centreMm,
    axes: [row, column, cross(row, column)],
    sizeMm: fits(centreMm, phase, read) ? [phase, read, thickness] : [read, phase, thickness],
    ...(centreMm !== statedMm && { correctedByMm: distance(centreMm, statedMm) }),
  };
}

/** An entry of Siemens' CSA header: a name in 64 bytes, five integers, then items that each give their length. */
function csaNumbers(bytes: Uint8Array, key: string): (number | undefined)[] {
  const file = Buffer.from(bytes);
  const start = file.indexOf(`${key}\0`, Math.max(0, file.indexOf('SV10')));
  const found: (number | undefined)[] = [];
  for (
    let at = start + 84;
    start >= 0 && at + 16 <= file.length && found.length < file.readUInt32LE(start + 76);
  ) {
    const length = file.readUInt32LE(at + 4);
    found.push(parseNumber(file.toString('latin1', at + 16, at + 16 + length).split('\0')[0]));
    at += 16 + 4 * Math.ceil(length / 4);
  }
  return found;
}

/** Standard spectroscopy DICOM, as from XA, gives three slabs that cross in the voxel. */
function fromSlabs(bytes: Uint8Array): Required<OrientedBox> | undefined {
  const slabs = items(readDataset(bytes).dict, '00189126');
  if (slabs.length !== 3) return undefined;
  const [a, b, c] = slabs.map((slab) => fromLps(numbers(slab, '00189105')));
  const middles = slabs.map((slab, n) =>
    scaled([a, b, c][n], dot([a, b, c][n], fromLps(numbers(slab, '00189106')))),
  );
  return {
    centreMm: vec3((n) => middles[0][n] + middles[1][n] + middles[2][n]),
    axes: [a, b, c],
    sizeMm: vec3((n) => numbers(slabs[n], '00189104')[0]),
  };
}

/** The order of the rotations is that of spec2nii 0.7, and has not been checked on a real file. */
function philipsBox(find: Lookup): Required<OrientedBox> {
  const triple = (name: string): Vec3 => vec3((n) => find(`${['lr', 'ap', 'cc'][n]}_${name}`, 1)[0]);
  const anglesRad = scaled(fromLps(triple('angulation')), Math.PI / 180);
  const turned = (vector: Vec3, axis: number): Vec3 => {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const [cos, sin] = [Math.cos(anglesRad[axis]), Math.sin(anglesRad[axis])];
    return vec3((n) =>
      n === u ? cos * vector[u] - sin * vector[v] : n === v ? sin * vector[u] + cos * vector[v] : vector[n],
    );
  };
  const edge = (along: number): Vec3 =>
    [2, 1, 0].reduce(
      turned,
      vec3((n) => Number(n === along)),
    );
  return {
    centreMm: fromLps(triple('off_center')),
    sizeMm: triple('size'),
    axes: [edge(0), edge(1), edge(2)],
  };
}
