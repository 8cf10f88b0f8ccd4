import { cross, dot, type Vec3, vec3 } from '../image/affine.ts';
import {
  BIG_ENDIAN,
  type Dataset,
  DEFLATED,
  elementOf,
  IMPLICIT,
  items,
  numbers,
  PIXEL_DATA,
  readDataset,
  text,
  valuesOf,
} from './dicom-dataset.ts';
import { hasSignature, isBareDicom } from './dicom-file-header.ts';
import { type Identity, identityFrom } from './identity.ts';
import { asBuffer } from './vendors/bytes.ts';
import { siemensProtocol } from './vendors/siemens.ts';

/** One 2D image of a file. */
export interface DicomFrame {
  /** Where the slice lies along its own normal. */
  readonly depthMm: number;
  /** In DICOM's axes. */
  readonly normal: Vec3;
  /** Equal for frames that are parallel. */
  readonly orientation: string;
  /** The file's, or the frame's own where one file mixes magnitude, phase and maps. */
  readonly imageType: readonly string[];
  readonly echoTimeMs?: number;
}

/** What the protocol asked for, as far as the file says. A scan that was stopped early holds less. */
export interface ScanPlan {
  /** Of the whole scan, which may be spread over several series. */
  readonly echoes?: number;
  readonly repetitions?: number;
  /** The slices of a 3D scan. */
  readonly partitions?: number;
  /** All those of the series. */
  readonly images?: number;
  /** Siemens' field-mapping sequence sends one phase for its two echoes. */
  readonly hasPhaseDifference: boolean;
}

/** What it takes to sort a file into its series and to see whether that series is whole. */
export interface DicomHeader {
  readonly instanceUid: string;
  readonly instanceNumber: number;
  readonly seriesUid: string;
  /** Equal for the files of one patient's one study. */
  readonly study: string;
  readonly identity: Identity;
  readonly seriesNumber?: number;
  readonly description: string;
  /** As YYYYMMDD. */
  readonly date: string;
  /** As HH:MM:SS: when its series began, and when it was itself acquired, if it says. */
  readonly time: string;
  readonly acquisitionTime: string;
  readonly imageType: readonly string[];
  readonly transferSyntax: string;
  readonly frames: readonly DicomFrame[];
  /** How many slices the protocol asked for, where the file says. */
  readonly plannedSlices?: number;
  readonly plan: ScanPlan;
  /** From GE's B0 sequence, whose image type does not tell. */
  readonly isReadyMap: boolean;
  readonly isEchoPlanar: boolean;
  readonly frameUid: string;
  readonly isSpectroscopy: boolean;

  /** Such as `1H`; empty if the file does not say. */
  readonly nucleus: string;
  /** Philips keeps a series' shim in such a file. */
  readonly isRawData: boolean;
  /** `other` is DICOM without pixels, such as a report or a directory. */
  readonly content: 'image' | 'cutOff' | 'other';
}

const IMAGE_CLASSES = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.4(\.[14])?$/;
const SPECTROSCOPY = '1.2.840.10008.5.1.4.1.1.4.2';
const RAW_DATA = '1.2.840.10008.5.1.4.1.1.66';
const UNCOMPRESSED = /^1\.2\.840\.10008\.1\.2(\.[12])?$/;

const [TWO_DIMENSIONAL, THREE_DIMENSIONAL] = [2, 4];
const IDENTITY_TAGS: Readonly<Partial<Record<string, string>>> = {
  PatientName: '00100010',
  PatientID: '00100020',
  StudyDate: '00080020',
  StudyTime: '00080030',
  FrameOfReferenceUID: '00200052',
  ManufacturersModelName: '00081090',
  DeviceSerialNumber: '00181000',
};

export const DICOM_SIGNATURE_BYTES = 132;

export function isDicom(start: Uint8Array): boolean {
  return hasSignature(start) || isBareDicom(start);
}

/**
 * Reads as much of the header as the bytes hold.
 *
 * @param fileLength where they are only the start of the file. If that is too short to tell, it is called cut off.
 */
export function readDicomHeader(bytes: Uint8Array, fileLength = bytes.length): DicomHeader {
  const { meta, dict, transferSyntax, plain } = readDataset(bytes);
  const imageType = marksIn(dict, '00080008');
  const sopClass = text(meta, '00020002') || text(dict, '00080016');
  const isImage = sopClass === '' || IMAGE_CLASSES.test(sopClass);
  const siemens = siemensProtocol(plain);
  const hasProtocolSlices =
    siemens('sKSpace.ucDimension') === TWO_DIMENSIONAL &&
    !imageType.includes('MOSAIC') &&
    !imageType.includes('DERIVED');
  return {
    instanceUid: text(dict, '00080018'),
    instanceNumber: numbers(dict, '00200013').at(0) ?? 0,
    seriesUid: text(dict, '0020000E'),
    study: `${text(dict, '00100020')}/${text(dict, '0020000D')}`,
    identity: identityFrom((key) => IDENTITY_TAGS[key] && text(dict, IDENTITY_TAGS[key])),
    seriesNumber: numbers(dict, '00200011').at(0),
    description: text(dict, '0008103E') || text(dict, '00181030'),
    date: text(dict, '00080021') || text(dict, '00080020'),
    time: clockOf(text(dict, '00080031')),
    acquisitionTime: clockOf(text(dict, '00080032') || text(dict, '0008002A').slice(8)),
    imageType,
    transferSyntax,
    frames: framesOf(dict, imageType),
    plannedSlices: hasProtocolSlices
      ? siemens('sSliceArray.lSize')
      : imageType.includes('ORIGINAL')
        ? privateSliceCount(dict)
        : undefined,
    plan: planOf(dict, siemens),
    isReadyMap: isGe(dict) && /b0/i.test(text(dict, '0019109C') + text(dict, '0019109E')),
    isEchoPlanar: marksIn(dict, '00180020').includes('EP') || text(dict, '00189018') === 'YES',
    frameUid: text(dict, '00200052'),
    isSpectroscopy: sopClass === SPECTROSCOPY || (!isImage && asBuffer(bytes).includes('VoiPosition')),

    nucleus: text(dict, '00180085') || text(dict, '00189100'),
    isRawData: sopClass === RAW_DATA,
    content: !isImage
      ? 'other'
      : holdsAllPixels(bytes, fileLength, dict, transferSyntax)
        ? 'image'
        : 'cutOff',
  };
}

const clockOf = (time: string): string => time.replace(/^(\d\d)(\d\d)(\d\d).*/, '$1:$2:$3');
const marksIn = (dataset: Dataset | undefined, tag: string): string[] =>
  valuesOf(dataset, tag).map((mark) => mark.toUpperCase());
const isGe = (dict: Dataset): boolean => text(dict, '00190010') === 'GEMS_ACQU_01';
const isPhilips = (dict: Dataset): boolean => /^philips imaging dd 001$/i.test(text(dict, '20010010'));

/** From GE's Images in Acquisition, Philips' Number of Echoes and of Dynamic Scans, or Siemens' protocol. */
function planOf(dict: Dataset, siemens: (key: string) => number | undefined): ScanPlan {
  const count = (tag: string): number | undefined => numbers(dict, tag).at(0) || undefined;
  if (isGe(dict)) return { images: count('00201002'), hasPhaseDifference: false };
  if (isPhilips(dict))
    return { echoes: count('20011014'), repetitions: count('20011081'), hasPhaseDifference: false };
  return {
    echoes: siemens('lContrasts'),
    repetitions: 1 + (siemens('lRepetitions') ?? 0),
    partitions:
      siemens('sKSpace.ucDimension') === THREE_DIMENSIONAL ? siemens('sKSpace.lImagesPerSlab') : undefined,
    hasPhaseDifference: /fm[23]d/i.test(text(dict, '00180024') + text(dict, '00189005')),
  };
}

/** GE's Locations in Acquisition, which for a 3D scan counts discarded slices too, or Philips' Number of Slices MR. */
function privateSliceCount(dict: Dataset): number | undefined {
  const isGe2d = text(dict, '00210010') === 'GEMS_RELA_01' && text(dict, '00180023') === '2D';
  return (
    (isGe2d ? numbers(dict, '0021104F') : isPhilips(dict) ? numbers(dict, '20011018') : []).at(0) || undefined
  );
}

const ENCODINGS: readonly (readonly [RegExp, string])[] = [
  [UNCOMPRESSED, 'uncompressed DICOM'],
  [/\.1\.2\.1\.99$/, 'deflated DICOM'],
  [/\.1\.2\.5$/, 'RLE'],
  [/\.4\.(57|70)$/, 'lossless JPEG'],
  [/\.4\.5\d$/, 'lossy JPEG'],
  [/\.4\.8[01]$/, 'JPEG-LS'],
  [/\.4\.9[0-3]$/, 'JPEG 2000'],
  [/\.4\.20[1-5]$/, 'high-throughput JPEG 2000'],
];

export function encodingOf({ transferSyntax }: Pick<DicomHeader, 'transferSyntax'>): string {
  return ENCODINGS.find(([uid]) => uid.test(transferSyntax))?.[1] ?? `transfer syntax ${transferSyntax}`;
}

/** GE's Private Image Type, (0043,102F), counts through these. Its `ImageType` is the same for all. */
const GE_PARTS = ['M', 'P', 'R', 'I'];

/** Philips repeats the classic image type in a private sequence of each frame; the standard one calls a B0 map "real". */
function frameTypeOf(
  dict: Dataset,
  frame: Dataset | undefined,
  imageType: readonly string[],
): readonly string[] {
  if (isGe(dict)) return [...imageType, GE_PARTS[numbers(dict, '0043102F').at(0) ?? 0] ?? 'M'];
  const standard = items(frame, '00189226').at(0);
  const own = [
    marksIn(items(frame, '2005140F').at(0), '00080008'),
    marksIn(standard, '00089007').includes('FIELD_MAP') ? ['B0 MAP'] : marksIn(standard, '00089208'),
  ];
  return own.find((marks) => marks.length > 0) ?? imageType;
}

/** A classic file has its geometry at the top; an enhanced one has it per frame, or shared between frames. */
function framesOf(dict: Dataset, imageType: readonly string[]): DicomFrame[] {
  const [shared] = items(dict, '52009229');
  const perFrame = items(dict, '52009230');
  return (perFrame.length > 0 ? perFrame : [undefined]).flatMap((frame) => {
    const find = (sequence: string, tag: string): number[] =>
      numbers(items(frame, sequence).at(0) ?? items(shared, sequence).at(0) ?? dict, tag);
    const position = find('00209113', '00200032');
    const cosines = find('00209116', '00200037');
    if (position.length !== 3 || cosines.length !== 6) return [];
    const normal: Vec3 = cross(
      vec3((n) => cosines[n]),
      vec3((n) => cosines[3 + n]),
    );
    const orientation = normal.map((part) => Math.round(part * 100) || 0).join();
    return [
      {
        depthMm: dot(
          normal,
          vec3((n) => position[n]),
        ),
        normal,
        orientation,
        imageType: frameTypeOf(dict, frame, imageType),
        echoTimeMs: find('00189114', '00189082').at(0) ?? numbers(dict, '00180081').at(0),
      },
    ];
  });
}

/** Reading stops at the pixel data, so whether the file holds them all is seen from its length. */
function holdsAllPixels(
  bytes: Uint8Array,
  fileLength: number,
  dict: Dataset,
  transferSyntax: string,
): boolean {
  if (!elementOf(dict, PIXEL_DATA)) return false;
  if (!UNCOMPRESSED.test(transferSyntax) && bytes.length < fileLength) return false;
  if (transferSyntax === DEFLATED) return true;
  const file = asBuffer(bytes);
  const tag = Buffer.from(transferSyntax === BIG_ENDIAN ? '7fe00010' : 'e07f1000', 'hex');
  if (!UNCOMPRESSED.test(transferSyntax)) {
    const endOfFragments = Buffer.from('feffdde000000000', 'hex');
    return (
      file.lastIndexOf(endOfFragments) >
      file.lastIndexOf(Buffer.concat([tag, Buffer.from('4f420000ffffffff', 'hex')]))
    );
  }
  const [rows, columns, frames, samples, bits] = [
    '00280010',
    '00280011',
    '00280008',
    '00280002',
    '00280100',
  ].map((sizeTag) => numbers(dict, sizeTag).at(0) || 1);
  const pixelBytes = (rows * columns * frames * samples * bits) / 8;
  const isImplicit = transferSyntax === IMPLICIT;
  const lengthAt = isImplicit ? 4 : 8;
  // The tag's four bytes can occur by chance, or in an icon; the true element is the one of the right length.
  for (
    let at = file.indexOf(tag);
    at >= 0 && at + lengthAt + 4 <= file.length;
    at = file.indexOf(tag, at + 1)
  ) {
    const length =
      transferSyntax === BIG_ENDIAN ? file.readUInt32BE(at + lengthAt) : file.readUInt32LE(at + lengthAt);
    if (length >= pixelBytes && at + lengthAt + 4 + length <= fileLength) return true;
  }
  return false;
}
