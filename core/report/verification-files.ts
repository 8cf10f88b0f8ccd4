import type { FileSet } from '../formats/file-names.ts';
import { encodeResultGz } from '../formats/nifti-result.ts';
import { formatJson } from '../formats/text.ts';
import type { ChannelCheck } from '../shim/verify/channels.ts';
import type { Verification, VerificationInputs } from '../shim/verify/verify.ts';
import { fixed } from './coefficient-files.ts';
import { colourLimitHz } from './display.ts';
import { BLUE_WHITE_RED, drawMaps } from './figures/maps.ts';
import type { Typeface } from './figures/typeface.ts';
import type { ReportTable } from './report.ts';

export function verificationFiles(
  { beforeHz, predictedHz, mask }: Omit<VerificationInputs, 'measuredHz'>,
  verification: Verification,
  typeface: Typeface,
): FileSet {
  const {
    gain,
    r2,
    verdict,
    advice,
    offsetHz,
    channels,
    motion,
    statistics,
    notices,
    warnings,
    measuredHz,
    differenceHz,
  } = verification;
  const limitHz = colourLimitHz(beforeHz, mask);
  const figure = {
    title: `Verification: ${verdict}`,
    panels: [
      { title: 'Predicted', caption: `SD ${fixed(statistics.predicted.stdHz, 2)} Hz`, map: predictedHz },
      { title: 'Measured', caption: `SD ${fixed(statistics.measured.stdHz, 2)} Hz`, map: measuredHz },
      {
        title: 'Measured less predicted',
        caption: `gain ${fixed(gain, 2)}     R² ${fixed(r2, 2)}`,
        map: differenceHz,
      },
    ],
    mask,
    scale: { low: -limitHz, high: limitHz, unit: 'Hz', stops: BLUE_WHITE_RED },
  };
  return new Map<string, string | Uint8Array>([
    [
      'verify.json',
      formatJson({ gain, r2, verdict, advice, offsetHz, channels, motion, ...statistics, notices, warnings }),
    ],
    ['verify_difference.nii.gz', encodeResultGz(differenceHz)],
    ['fig_verify.png', drawMaps(figure, typeface)],
  ]);
}

/** A row of titles, and then one for each channel. */
export function channelRows(channels: readonly ChannelCheck[]): string[][] {
  const rows = channels.map(({ name, unit, asked, recorded, gain, error, verdict, cause }) => {
    const places = Math.abs(asked) < 1 && asked !== 0 ? 4 : 2;
    return [
      name,
      unit,
      fixed(asked, places),
      recorded === undefined ? 'unknown' : fixed(recorded, places),
      gain === null || (error ?? 0) > 10 ? '' : `${fixed(gain, 2)} ± ${fixed(error ?? 0, 2)}`,
      cause && cause !== 'unknown' ? `${verdict} (${cause})` : verdict,
    ];
  });
  return [['Channel', 'Unit', 'Asked', 'Recorded', 'Gain', 'Verdict'], ...rows];
}

export const VERDICT_WORDS: Readonly<Record<Verification['verdict'], string>> = {
  confirmed: 'confirmed',
  differs: 'differs from the prediction',
  'wrong-sign': 'wrong sign',
  calibration: 'not as predicted',
  inconclusive: 'inconclusive',
};

export function verificationTable({
  verdict,
  advice,
  statistics,
  channels,
}: Pick<Verification, 'verdict' | 'advice' | 'statistics' | 'channels'>): ReportTable {
  const [before, predicted, measured] = Object.values(statistics).map(({ rmseHz }) => fixed(rmseHz, 1));
  return {
    title: `Verification: ${VERDICT_WORDS[verdict]}. RMS ${before} Hz before, ${predicted} predicted, ${measured} measured`,
    remark: advice,
    rows: channelRows(channels),
  };
}
