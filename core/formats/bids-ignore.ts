/** Which names BIDS 1.9 allows for MR images, and the `.bidsignore` that hides the rest from validators and pipelines. */
import { decodeText } from './text.ts';

interface Kind {
  readonly folder: string;
  readonly suffixes: RegExp;
  /** In their order, after the subject and the session. Those that end in ! are required. */
  readonly entities: string;
}

const kind = (folder: string, suffixes: string, entities: string): Kind => ({
  folder,
  suffixes: new RegExp(`^(${suffixes.replaceAll(' ', '|')})$`),
  entities,
});

const KINDS = [
  kind('anat', 'T1w T2w PDw T2starw FLAIR inplaneT[12] PDT2 angio', 'task acq ce rec run echo part chunk'),
  kind(
    'anat',
    '(T1|T2|T2star|R1|R2|R2star|PD|MTR|MTV|MWF|M0|S0|Chi)map MTsat T1rho UNIT1',
    'task acq ce rec run chunk',
  ),
  kind('anat', 'MESE MEGRE', 'task acq ce rec run echo! part chunk'),
  kind('anat', 'VFA', 'task acq ce rec run echo flip! part chunk'),
  kind('anat', 'IRT1 MP2RAGE', 'task acq ce rec run echo flip inv! part chunk'),
  kind('anat', 'MPM MTS', 'task acq ce rec run echo flip! mt! part chunk'),
  kind('anat', 'MTR', 'task acq ce rec run mt! part chunk'),
  kind('func', 'bold cbv sbref phase', 'task! acq ce rec dir run echo part chunk'),
  kind('dwi', 'dwi sbref', 'acq rec dir run part chunk'),
  kind('perf', 'asl m0scan', 'acq rec dir run'),
  kind('fmap', 'phasediff phase[12] magnitude[12]? fieldmap', 'acq run chunk'),
  kind('fmap', 'epi m0scan', 'acq ce dir! run chunk'),
  kind('fmap', 'TB1(DAM|EPI|AFI|TFL|RFM|SRGE|map) RB1(COR|map)', 'acq ce rec run echo flip inv part chunk'),
];

function isAllowedName(path: string): boolean {
  const [, folder, entities, suffix] =
    /^(?:sub-[a-z\d]+)\/(\w+)\/sub-[a-z\d]+_(.*?)([^_]+)$/i.exec(path) ?? [];
  const pattern = (keys: string): RegExp =>
    new RegExp(
      `^${keys.replace(/(\w+)(!?) ?/g, (_, key, must) => `(${key}-[a-zA-Z\\d]+_)${must ? '' : '?'}`)}$`,
    );
  return KINDS.some(
    (one) => one.folder === folder && one.suffixes.test(suffix) && pattern(one.entities).test(entities),
  );
}

/** A field map is not allowed without these images beside it. */
const PARTNERS: Readonly<Record<string, readonly string[] | undefined>> = {
  fieldmap: ['magnitude'],
  phasediff: ['magnitude1'],
  phase1: ['phase2', 'magnitude1', 'magnitude2'],
  phase2: ['phase1', 'magnitude1', 'magnitude2'],
};

const ONE_VOLUME_ONLY = /_(magnitude[12]?|T1w)$/;

/** @param images all the subject's, by their paths below the data set's folder and without extensions */
export function notAllowedInBids(images: readonly { path: string; volumeCount: number }[]): string[] {
  const paths = images.map(({ path }) => path);
  const isAllowed = (path: string, n: number): boolean => {
    const cut = path.lastIndexOf('_') + 1;
    const partners = PARTNERS[path.slice(cut)] ?? [];
    return (
      isAllowedName(path) &&
      !(images[n].volumeCount > 1 && ONE_VOLUME_ONLY.test(path)) &&
      partners.every((suffix) => paths.includes(path.slice(0, cut) + suffix))
    );
  };
  return paths.filter((path, n) => !isAllowed(path, n));
}

/** A `.bidsignore` with the patterns that it lacks added, and its own lines untouched. */
export function withIgnored(file: Uint8Array, patterns: readonly string[]): Uint8Array {
  const text = decodeText(file, '.bidsignore');
  const lines = text.split('\n').map((line) => line.trim());
  const lacking = patterns.filter((pattern) => !lines.includes(pattern));
  const added = (lacking.length > 0 && /[^\n]$/.test(text) ? ['', ...lacking] : lacking).map(
    (line) => `${line}\n`,
  );
  return Buffer.concat([file, Buffer.from(added.join(''))]);
}
