import { encodeMrSlice, uid } from '../formats/dicom-write.ts';
import type { Volume } from '../image/volume.ts';
import { range } from '../lists.ts';

/** The scanner's state during a scan. */
export interface ScannerState {
  readonly frequencyHz: number;
  /** X, Y, Z and the second order, in hardware counts. */
  readonly shimCounts: readonly number[];
  /** As a real scanner records them: µT/m for each count of X, Y and Z, and the name of its gradient coil. */
  readonly sensitivity?: readonly number[];
  readonly gradientCoil?: string;
}

export interface SimulatedSeries {
  readonly number: number;
  readonly description: string;
  readonly sequence: {
    readonly name: string;
    readonly kind: 'GR' | 'EP';
    readonly repetitionTimeS: number;
    readonly file?: string;
    readonly referenceVolts?: number;
  };
  readonly part: 'M' | 'P';
  /** Those of the whole protocol, of which a phase difference holds the second only. */
  readonly echoTimesS: readonly number[];
  /** Values from 0 to 4095, by the index of their echo. */
  readonly images: ReadonlyMap<number, Volume>;
  /** When the scan starts, in seconds since midnight, and when each slice follows that. */
  readonly startS: number;
  readonly sliceTimesS: readonly number[];
  /** In a time series, which volume these images are, from 0. */
  readonly volume?: number;
  /** Each slice's place in the series, from 0. By default, volume follows volume. */
  readonly instanceOf?: (slice: number) => number;
}

/** Matches the built-in profile `ShimDesk_Simulator_1`. */
const SIMULATED_MODEL = 'ShimDesk Simulator';

const clock = (seconds: number): string =>
  new Date(1000 * seconds).toISOString().slice(11, 23).replaceAll(':', '');

/** An entry of a CSA header, with one item. */
function csaEntry(name: string, vr: string, text: string): Buffer {
  const ITEM = 84;
  const length = text.length + 1;
  const bytes = Buffer.alloc(ITEM + 16 + 4 * Math.ceil(length / 4));
  const integers = (at: number, values: readonly number[]): void =>
    values.forEach((value, index) => bytes.writeInt32LE(value, at + 4 * index));
  bytes.write(name, 0, 'latin1');
  integers(64, [1]);
  bytes.write(vr, 68, 'latin1');
  integers(72, [0, 1, 77, length, length, 77, length]);
  bytes.write(text, ITEM + 16, 'latin1');
  return bytes;
}

function csaOf(entries: readonly Buffer[]): ArrayBuffer {
  const start = Buffer.from([...Buffer.from('SV10'), 4, 3, 2, 1, entries.length, 0, 0, 0, 77, 0, 0, 0]);
  return new Uint8Array(Buffer.concat([start, ...entries])).buffer;
}

/** What an EPI records of its phase encoding: from front to back, and read in about 30 ms. */
const EPI_HEADER = csaOf([
  csaEntry('PhaseEncodingDirectionPositive', 'IS', '1'),
  csaEntry('BandwidthPerPixelPhaseEncode', 'FD', '33'),
]);

/** Siemens' CSA series header with the entries that matter here: the protocol, as text, and the gradient coil. */
function csaHeader(protocol: Readonly<Record<string, number | string>>, gradientCoil?: string): ArrayBuffer {
  const lines = Object.entries(protocol).map(([key, value]) => `${key}\t = \t${value}\n`);
  return csaOf([
    ...(gradientCoil ? [csaEntry('CoilForGradient2', 'SH', gradientCoil)] : []),
    csaEntry('MrPhoenixProtocol', 'UN', `### ASCCONV BEGIN ###\n${lines.join('')}### ASCCONV END ###`),
  ]);
}

/** A series as classic Siemens DICOM, head first and supine: one file for each slice and echo, by name. */
export function encodeSeries(series: SimulatedSeries, scanner: ScannerState): Map<string, Uint8Array> {
  const { number, description, sequence, part, echoTimesS, sliceTimesS, volume = 0 } = series;
  const protocol = csaHeader(
    {
      ...(sequence.file && {
        tSequenceFileName: `""${sequence.file}""`,
        'sKSpace.ucPhasePartialFourier': 16,
      }),
      ...(sequence.referenceVolts && {
        'sTXSPEC.asNucleusInfo[0].flReferenceAmplitude': sequence.referenceVolts,
      }),
      lContrasts: echoTimesS.length,
      ...Object.fromEntries(
        ['X', 'Y', 'Z'].map((axis, index) => [
          `sGRADSPEC.asGPAData[0].lOffset${axis}`,
          scanner.shimCounts[index],
        ]),
      ),
      ...Object.fromEntries(
        scanner.shimCounts.slice(3).map((count, index) => [`sGRADSPEC.alShimCurrent[${index}]`, count]),
      ),
      ...Object.fromEntries(
        (scanner.sensitivity ?? []).map((scale, axis) => [
          `sGRADSPEC.asGPAData[0].flSensitivity${'XYZ'[axis]}`,
          scale / 1000,
        ]),
      ),
      'sTXSPEC.asNucleusInfo[0].lFrequency': scanner.frequencyHz,
      ...Object.fromEntries(echoTimesS.map((timeS, echo) => [`alTE[${echo}]`, Math.round(timeS * 1e6)])),
      'sSliceArray.lSize': sliceTimesS.length,
      'sKSpace.ucDimension': 2,
    },
    scanner.gradientCoil,
  );

  const encodeSlice = (echo: number, image: Volume, slice: number): [string, Uint8Array] => {
    const instance = (series.instanceOf?.(slice) ?? volume * image.shape[2] + slice) + 1;
    const attributes = {
      ImageType: ['ORIGINAL', 'PRIMARY', part, 'ND'],
      SOPInstanceUID: uid(scanner, number, echo, instance),
      StudyDate: '20000101',
      AcquisitionDate: '20000101',
      StudyTime: '120000',
      SeriesTime: clock(60 * Math.floor(series.startS / 60)),
      AcquisitionTime: clock(series.startS + sliceTimesS[slice]),
      Manufacturer: 'SIEMENS',
      ManufacturerModelName: SIMULATED_MODEL,
      DeviceSerialNumber: '1',
      SoftwareVersions: 'syngo MR E11',
      SeriesDescription: description,
      ProtocolName: description,
      ImageComments: 'Simulated by ShimDesk',
      PatientName: 'Simulated',
      PatientID: 'SIMULATED',
      PatientPosition: 'HFS',
      ScanningSequence: sequence.kind,
      SequenceVariant: 'SP',
      SequenceName: sequence.name,
      MRAcquisitionType: '2D',
      RepetitionTime: 1000 * sequence.repetitionTimeS,
      EchoTime: Number((1000 * echoTimesS[echo]).toFixed(3)),
      EchoNumbers: echo + 1,
      FlipAngle: 60,
      ImagingFrequency: scanner.frequencyHz / 1e6,
      MagneticFieldStrength: 3,
      InPlanePhaseEncodingDirection: 'COL',
      StudyInstanceUID: uid('study'),
      FrameOfReferenceUID: uid('frame'),
      SeriesInstanceUID: uid(scanner, number),
      SeriesNumber: number,
      AcquisitionNumber: volume + 1,
      InstanceNumber: instance,
      NumberOfPhaseEncodingSteps: image.shape[1],
      BitsStored: 12,
      HighBit: 11,
      PixelRepresentation: 0,
      ...(part === 'P' && { RescaleIntercept: -4096, RescaleSlope: 2 }),
    };
    const elements = {
      '00190010': { vr: 'LO', Value: ['SIEMENS MR HEADER'] },
      '00191014': { vr: 'IS', Value: [0, 0, 0] }, // the table position
      '00290010': { vr: 'LO', Value: ['SIEMENS CSA HEADER'] },
      ...(sequence.kind === 'EP' && { '00291010': { vr: 'OB', Value: [EPI_HEADER] } }),
      '00291020': { vr: 'OB', Value: [protocol] },
    };
    return [
      `${number}_e${echo + 1}_${String(instance).padStart(3, '0')}.dcm`,
      encodeMrSlice(image, slice, attributes, elements),
    ];
  };
  return new Map(
    [...series.images].flatMap(([echo, image]) =>
      range(image.shape[2]).map((slice) => encodeSlice(echo, image, slice)),
    ),
  );
}
