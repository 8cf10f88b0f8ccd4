/** Shimming Toolbox's BIDS names for what dcm2niix converts. Some of them are not valid BIDS, and are kept as they are. */
import { type Described, marksOf, numberOf, sequenceOf, textOf, vendorOf } from './sidecar.ts';

/** What the rules look at. */
interface Facts {
  readonly sequence: string;
  readonly protocol: string;
  readonly description: string;
  /** Siemens: the program behind the sequence, without its folder. */
  readonly program: string;
  readonly marks: readonly string[];
  readonly echo?: number;
  readonly part: 'magnitude' | 'phase' | 'real' | 'imag';
  readonly isEpi: boolean;
  readonly isMapLike: boolean;
}

const MAP_LIKE = /fmap|(field|b0)[ _-]?map|_fm_|-fm-|fm[23]d/i;
const MAPPING_PROGRAM = /^(gre$|gre_shimming|a_gre_SSreversal|a_gre_dyn_realtime_shimming_TTL)/i;
const TARGET_PROGRAM = /^(gre_realtime_zshim|a_gre_DYNshim|CV_pTX_638)/i;

/** The name of one echo's magnitude or phase, up to a last echo. */
function echoName(folder: string, { echo, part }: Facts, last: number): string | undefined {
  return echo !== undefined && echo <= last && ['magnitude', 'phase'].includes(part)
    ? `${folder}/${part}${echo}`
    : undefined;
}

function siemens(facts: Facts): string | undefined {
  const { sequence, protocol, description, program, marks, echo, part } = facts;
  if (/fm2d2/.test(sequence)) return echoName('fmap', facts, 2);
  if (/epfid2d/.test(sequence)) return 'func/bold';
  if (/tfl3d1_16/.test(sequence) && /mp2rage/i.test(protocol)) {
    const inversion = /_INV([12])/i.exec(description)?.[1];
    return inversion ? `anat/inv-${inversion}_MP2RAGE` : marks.includes('UNI') ? 'anat/UNIT1' : undefined;
  }
  if (
    /tfl3d1/.test(sequence)
      ? /T1w|t1_mprage/i.test(protocol)
      : /fl3d1/.test(sequence) && /GRE-T1w/i.test(protocol)
  )
    return 'anat/T1w';
  if (/tfl(_me)?3d/.test(sequence) && /mprage/i.test(protocol)) {
    if (marks.includes('MEAN')) return 'anat/acq-mprage_T1w';
    return (echo ?? 1) <= 4 ? `anat/acq-mprage_echo-${echo ?? 1}_T1w` : undefined;
  }
  const echoes = Number(/(?<!t)fl[23]d(\d+)/.exec(sequence)?.[1]);
  if (echoes === 1) return program === 'gre' && part === 'magnitude' ? 'anat/magnitude' : undefined;
  if (!(echoes <= 8)) return undefined;
  if (/^gre_dyn_realtime_shimming/i.test(program)) return echoName('anat', facts, 3);
  if (facts.isMapLike)
    return echoes <= 6 && MAPPING_PROGRAM.test(program) ? echoName('fmap', facts, 6) : undefined;
  return MAPPING_PROGRAM.test(program) || TARGET_PROGRAM.test(program)
    ? echoName('anat', facts, 6)
    : undefined;
}

function philips(facts: Facts): string | undefined {
  const { sequence, protocol, marks, echo, part } = facts;
  if (marks.includes('FIELDMAPHZ')) return 'fmap/fieldmap';
  if (facts.isMapLike) return echoName('fmap', { ...facts, echo: echo ?? 1 }, 2);
  if (/EPI/.test(sequence)) {
    const direction = /[_ -](AP|PA)/i.exec(protocol)?.[1].toUpperCase();
    return direction && `func/dir-${direction}_bold`;
  }
  if (sequence === 'T1TFE') return /survey/i.test(protocol) ? 'anat/survey' : 'anat/T1wTFE';
  if (sequence === 'T1FFE') return 'anat/T1wTFE';
  if (sequence === 'TFE') return 'anat/T1wTSE';
  if (sequence === 'TSE') return `anat/T2wTSE${/[23]D/i.exec(protocol)?.[0].toUpperCase() ?? ''}`;
  if (sequence !== 'FFE' || (echo ?? 1) > 3) return undefined;
  const echoPart = marks.includes('SUM') ? 'echo-sum_' : echo === undefined ? '' : `echo-${echo}_`;
  return `anat/${echoPart}${part === 'magnitude' ? '' : `part-${part}_`}FFE`;
}

function ge({ sequence, marks, part, isEpi }: Facts): string | undefined {
  if (marks.includes('FIELDMAPHZ')) return 'fmap/fieldmap';
  if (/grassB0|b0map|B0rf/i.test(sequence)) return part === 'real' ? 'fmap/fieldmap' : 'fmap/magnitude1';
  if (/epi/i.test(sequence) && isEpi) return 'func/bold';
  return /BRAVO/i.test(sequence) ? 'anat/T1w' : undefined;
}

/** `<datatype>/[<entities>_]<suffix>`, or undefined where no rule fits. */
export function defaultBidsName(image: Described): string | undefined {
  const marks = marksOf(image, 'ImageType');
  const has = (...wanted: string[]): boolean => wanted.some((mark) => marks.includes(mark));
  const protocol = textOf(image, 'ProtocolName') ?? '';
  const facts: Facts = {
    sequence: sequenceOf(image) ?? '',
    protocol,
    description: textOf(image, 'SeriesDescription') ?? '',
    program: textOf(image, 'PulseSequenceDetails')?.replace(/.*\\/, '') ?? '',
    marks,
    echo: numberOf(image, 'EchoNumber'),
    part: has('P', 'PHASE')
      ? 'phase'
      : has('R', 'REAL')
        ? 'real'
        : has('I', 'IMAGINARY')
          ? 'imag'
          : 'magnitude',
    isEpi: marksOf(image, 'ScanningSequence').includes('EP'),
    isMapLike: MAP_LIKE.test(protocol),
  };
  if (/tfl2d1_16/.test(facts.sequence)) return 'rfmap/TB1map';
  const vendor = vendorOf(image);
  return vendor && { Siemens: siemens, Philips: philips, GE: ge }[vendor](facts);
}
