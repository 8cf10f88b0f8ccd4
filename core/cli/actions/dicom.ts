import { InputError } from '../../errors.ts';
import { readBidsConfig } from '../../io/scans.ts';
import { counted } from '../../lists.ts';
import type { Notice } from '../../notice.ts';
import { dicomToBids } from '../../pipeline/import/dicom-to-bids.ts';
import { sortDicom } from '../../pipeline/import/sort-dicom.ts';
import { printNotices } from '../notices.ts';
import { withProgress, withStatus } from '../progress.ts';

export interface DicomToNiftiFlags {
  readonly input: string;
  readonly subject: string;
  readonly output: string;
  readonly config?: string;
  readonly rmTmp?: boolean;
  readonly dcm2niix?: string;
}

export interface SortDicomsFlags {
  readonly input: string;
  readonly output: string;
  readonly recursive?: boolean;
  readonly recursiveDepth: number;
}

export async function dicomToNifti({
  input,
  output,
  subject,
  config,
  rmTmp,
  dcm2niix,
}: DicomToNiftiFlags): Promise<void> {
  const options = {
    subject,
    config: config === undefined ? undefined : readBidsConfig(config),
    removeUnmatched: rmTmp,
    dcm2niixPath: dcm2niix,
  };
  const { named, unmatched, faults, notices } = await withProgress((task) =>
    dicomToBids(input, output, { ...options, ...task }),
  );
  console.log([`Wrote ${counted(named.length, 'image')} to ${output}`, ...named].join('\n  '));
  if (unmatched.length > 0)
    console.log(
      [`Unmatched, and ${rmTmp ? 'not kept' : 'kept in tmp_dcm2bids'}:`, ...unmatched].join('\n  '),
    );
  printNotices(notices);
  if (faults.length > 0) throw new InputError(`${faults.join(' ')} The other series were converted.`);
}

export function sortDicoms({ input, output, recursive, recursiveDepth }: SortDicomsFlags): void {
  const depth = recursive ? recursiveDepth : 0;
  const notices: Notice[] = [];
  const copies = withStatus('Looking for DICOM', (task) =>
    sortDicom(input, output, depth, { ...task, notify: (told) => notices.push(told) }),
  );
  console.log(`Copied ${counted(copies.length, 'file')} to ${output}`);
  printNotices(notices);
}
