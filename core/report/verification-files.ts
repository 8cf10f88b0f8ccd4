import type { FileSet } from '../formats/file-names.ts';
import { encodeNiftiGz } from '../formats/nifti-write.ts';
import { formatJson } from '../formats/text.ts';
import type { Verification, VerificationInputs } from '../shim/verify.ts';
import { fixed } from './coefficient-files.ts';
import { colourLimitHz } from './display.ts';
import { BLUE_WHITE_RED, drawMaps } from './figures/maps.ts';
import type { Typeface } from './figures/typeface.ts';

export function verificationFiles(
  { beforeHz, predictedHz, mask }: Omit<VerificationInputs, 'measuredHz'>,
  verification: Verification,
  typeface: Typeface,
): FileSet {
  const { gain, r2, verdict, advice, offsetHz, statistics, notices, warnings, measuredHz, differenceHz } =
    verification;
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
    ['verify.json', formatJson({ gain, r2, verdict, advice, offsetHz, ...statistics, notices, warnings })],
    ['verify_difference.nii.gz', encodeNiftiGz(differenceHz)],
    ['fig_verify.png', drawMaps(figure, typeface)],
  ]);
}
