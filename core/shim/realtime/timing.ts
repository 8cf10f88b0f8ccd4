import { InputError } from '../../errors.ts';
import {
  acquisitionTimeS,
  type Described,
  numberOf,
  numbersOf,
  textOf,
  vendorOf,
} from '../../formats/sidecar.ts';
import { range } from '../../lists.ts';
import { notice, type Notify } from '../../notice.ts';
import type { Timing } from './words.ts';

/** For each slice, the time of each volume, in ms since the midnight before the scan. */
export type AcquisitionTimes = readonly (readonly number[])[];

/** `slice-middle` is when the centre of k-space is acquired. Where that cannot be told, the middle of the volume stands in. */
export function acquisitionTimesMs(
  scan: Described,
  { sliceCount, volumeCount }: { readonly sliceCount: number; readonly volumeCount: number },
  timing: Timing = 'slice-middle',
  notify: Notify = () => undefined,
): AcquisitionTimes {
  const [startS, volumeS] = [acquisitionTimeS(scan), numberOf(scan, 'RepetitionTime')];
  if (startS === undefined)
    throw new InputError(
      `${scan.name} has no readable AcquisitionTime, so it cannot be matched with the log. Add it to the sidecar, as HH:MM:SS.fff.`,
    );
  if (volumeS === undefined || !(volumeS >= 0.02 && volumeS <= 60))
    throw new InputError(
      `RepetitionTime of ${scan.name} is ${volumeS === undefined ? 'missing' : `${volumeS} s`}. Set it in the sidecar to the seconds from one volume to the next.`,
    );
  const centres = timing === 'slice-middle' ? centresOfKSpaceS(scan, sliceCount, volumeS) : undefined;
  if (typeof centres === 'string')
    notify(
      notice(
        'slice-times-unknown',
        `The slices of ${scan.name} are all timed at the middle of their volume, since ${centres}.`,
      ),
    );
  const delaysS = Array.isArray(centres)
    ? centres
    : range(sliceCount).map(() => (timing === 'volume-start' ? 0 : volumeS / 2));
  return delaysS.map((delayS) => range(volumeCount).map((n) => 1000 * (startS + n * volumeS + delayS)));
}

/** For each slice, from the start of the volume; or why that cannot be told. */
function centresOfKSpaceS(scan: Described, sliceCount: number, volumeS: number): number[] | string {
  if (textOf(scan, 'MRAcquisitionType')?.toUpperCase() !== '2D') return 'it is not a 2D scan';
  const startsS = numbersOf(scan, 'SliceTiming') ?? [0];
  if (startsS.length !== sliceCount) return 'it has no SliceTiming for each slice';
  const keys = ['RepetitionTimeExcitation', 'PhaseEncodingSteps', 'PartialFourier', 'PulseSequenceDetails'];
  const missing = keys.find((key) => textOf(scan, key) === undefined);
  if (missing) return `it has no ${missing}`;
  const [lineS, lines, fourier] = keys.slice(0, 3).map((key) => numberOf(scan, key) ?? NaN);
  if (fourier < 0.5)
    throw new InputError(
      `PartialFourier of ${scan.name} is ${fourier}, but no scan takes under half. Correct its sidecar.`,
    );
  if (fourier > 1) return 'its PartialFourier is above 1';
  if (startsS.some((startS) => startS > 0 && startS < lineS)) return 'they are acquired all at once';

  // The field-mapping sequence excites once for each of its two echoes.
  const sequence = textOf(scan, 'PulseSequenceDetails') ?? '';
  const excitations = /gre_field_mapping_PMUlog$/i.test(sequence) ? 2 : 1;
  if (excitations === 1 && !/^%SiemensSeq%\\gre$|gre_PMUlog/i.test(sequence))
    return "its sequence's order of lines is not known";
  const sliceS = excitations * lineS * lines;
  if (sliceS * sliceCount > volumeS * (1 + 1e-6)) return 'they do not fit one after another into a volume';
  const share = vendorOf(scan) === 'Siemens' ? (fourier - 0.5) / fourier : 0.5;
  const isReversed = textOf(scan, 'SliceEncodingDirection')?.endsWith('-');
  return (isReversed ? startsS.toReversed() : startsS).map((startS) => startS + share * sliceS);
}
