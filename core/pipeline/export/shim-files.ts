import type { Coil } from '../../coils/coil.ts';
import type { FileSet } from '../../formats/file-names.ts';
import { encodeResultGz } from '../../formats/nifti-result.ts';
import { formatJson } from '../../formats/text.ts';
import { resample, resampleMask } from '../../image/resample.ts';
import { mapVolume, type Volume } from '../../image/volume.ts';
import { figureTypeface } from '../../io/typeface.ts';
import { noticesOf, type WithNotices, withNotices } from '../../notice.ts';
import type { Typeface } from '../../report/figures/typeface.ts';
import { nextScannerConstraints } from '../../report/next-constraints.ts';
import { predictedSidecar } from '../../report/predicted-sidecar.ts';
import { respirationFigures, variationFigure } from '../../report/realtime-figures.ts';
import {
  beforeAndAfterFigure,
  changesFigure,
  coilFigures,
  signalLossFigure,
} from '../../report/shim-figures.ts';
import { extremeChanges } from '../../shim/realtime/headroom.ts';
import { applyChanges } from '../../shim/samples.ts';
import { checkLimits, checkValuesInUse } from '../shim/checks.ts';
import type { RealtimeOutcome, ShimOutcome } from '../shim/outcome.ts';
import type { ShimRequest } from '../shim/static.ts';
import { coefficientFiles, type CoefficientOptions } from './coefficient-files.ts';

export interface ShimFiles extends WithNotices {
  readonly files: FileSet;
}

/** What every shim writes: coefficients, the predicted maps and the figures. See docs/file-formats.md. */
export function shimFiles(
  { fieldMap, mask }: Pick<ShimRequest, 'fieldMap' | 'mask'>,
  shim: ShimOutcome,
  options: CoefficientOptions = {},
): ShimFiles {
  const { scanner, signalLoss, target, realtime } = shim;
  const coefficients = coefficientFiles(shim, options);
  const typeface = figureTypeface();
  const onTarget = resample(
    mapVolume(shim.predictedHz, (hz) => hz || 0),
    target.grid,
    'linear',
  );
  const weights = mask && resampleMask(mask, target.grid).data;
  const files = new Map<string, Uint8Array | string>([
    ...coefficients.files,
    ['fieldmap_calculated_shim.nii.gz', encodeResultGz(shim.predictedHz, 'predicted field')],
    ['fieldmap_calculated_shim.json', formatJson(predictedSidecar(fieldMap, shim, scanner))],
    [
      'fig_shimmed_target_orient.nii.gz',
      encodeResultGz(weights ? mapVolume(onTarget, (hz, voxel) => hz * weights[voxel]) : onTarget),
    ],
    [
      'fig_shimmed_vs_unshimmed.png',
      beforeAndAfterFigure(realtime?.staticHz ?? fieldMap.fieldHz, shim, typeface),
    ],
    ...(realtime ? realtimeFiles(shim, realtime, typeface) : []),
  ]);
  if (shim.groups.length > 1) files.set('fig_currents.png', changesFigure(shim, typeface));
  else if (scanner?.hasConstraintsFile)
    files.set('calculated_scanner_constraints.json', formatJson(nextScannerConstraints(shim)));
  if (signalLoss) {
    files
      .set('signal_loss_unshimmed.nii.gz', encodeResultGz(signalLoss.before.map))
      .set('signal_loss_shimmed.nii.gz', encodeResultGz(signalLoss.after.map))
      .set('mask_erode.nii.gz', encodeResultGz(signalLoss.mask))
      .set('fig_signal_loss_metric_shimmed_vs_unshimmed.png', signalLossFigure(signalLoss, typeface));
  }
  if (shim.distortion)
    for (const [name, { mm, image }] of [
      ['unshimmed', shim.distortion.before],
      ['shimmed', shim.distortion.after],
    ] as const) {
      files.set(`displacement_${name}.nii.gz`, encodeResultGz(mm));
      if (image) files.set(`distorted_${name}.nii.gz`, encodeResultGz(image));
    }
  const told = withNotices(
    checkLimits(shim.brokenLimits),
    checkValuesInUse(scanner),
    noticesOf(shim),
    coefficients.notices,
  );

  return { files, ...told };
}

function realtimeFiles(
  shim: ShimOutcome,
  realtime: RealtimeOutcome,
  typeface: Typeface,
): [string, Uint8Array][] {
  const { respiratory, series, meanPressure } = realtime;
  return [
    ['fieldmap_static.nii.gz', encodeResultGz(realtime.staticHz)],
    ['fieldmap_riro.nii.gz', encodeResultGz(realtime.hzPerUnit)],
    ['fieldmap_r2.nii.gz', encodeResultGz(realtime.rSquared)],
    ['fig_shimmed_vs_unshimmed_real-time_variation.png', variationFigure(series, respiratory.mask, typeface)],
    ...respirationFigures(realtime, respiratory.mask, typeface),
    ...coilFigures(shim, typeface, extremeChanges(shim.changes, respiratory.changesPerUnit, meanPressure)),
  ];
}

/** What the fit saw, on the field map's grid, and each custom coil against its limits. */
export function debugFiles(fieldHz: Volume, coils: readonly Coil[], shim: ShimOutcome): FileSet {
  const zero = mapVolume(fieldHz, (hz) => 0 * hz);
  const fieldsOf = (rows: readonly (readonly number[])[]): Uint8Array =>
    encodeResultGz(rows.map((row) => applyChanges(zero, coils, row)));
  const [channels] = shim.changes;
  return new Map([
    ['debug_fieldmap.nii.gz', encodeResultGz(fieldHz)],
    ['debug_mask.nii.gz', encodeResultGz(shim.mask)],
    [
      'debug_coil_profiles.nii.gz',
      fieldsOf(channels.map((_, one) => channels.map((__, other) => Number(one === other)))),
    ],
    ['debug_corrections.nii.gz', fieldsOf(shim.changes)],
    ...(shim.sliceGradients
      ? [
          [
            'debug_slice_gradients.nii.gz',
            encodeResultGz([shim.sliceGradients.before, shim.sliceGradients.after]),
          ] as const,
        ]
      : []),
    ...(shim.realtime ? [] : coilFigures(shim, figureTypeface())),
  ]);
}
