import type { FileSet } from '../formats/file-names.ts';
import { encodeNdImage, packedAs } from '../formats/nifti-write.ts';
import { type Sidecar, withoutPatient } from '../formats/sidecar.ts';
import { formatJson } from '../formats/text.ts';
import { quantile } from '../image/statistics.ts';
import { fromPolar } from '../shim/b1/forms.ts';
import { WEIGHT_DECIMALS } from '../shim/b1/optimiser.ts';
import { type B1Maps, combine } from '../shim/b1/samples.ts';
import type { B1Field, B1Shim } from '../shim/b1/shim.ts';
import { fixed } from './coefficient-files.ts';
import { roundUp } from './display.ts';
import { DARK_TO_BRIGHT, drawMaps } from './figures/maps.ts';
import type { Typeface } from './figures/typeface.ts';

export function weightFiles({ weights }: Pick<B1Shim, 'weights'>): Map<string, string> {
  const rows = weights.map(({ magnitude, phaseDeg }) =>
    [magnitude, phaseDeg].map((value) => fixed(value, WEIGHT_DECIMALS)),
  );
  return new Map([
    ['b1_shim_weights.txt', rows.map((row) => `${row.join(' ')} `).join('')],
    [
      'b1_shim_weights_hrd.txt',
      `Channel\tmag\tphase (°)\n${rows.map((row, c) => `Tx${c + 1}\t${row.join('\t')}\n`).join('')}`,
    ],
  ]);
}

/** The end of one colour scale for the fields before and after. */
export function b1ColourLimit({ before, after, region }: B1Shim): number {
  const highs = [before, after].map(({ magnitude }) =>
    quantile(
      magnitude.data.filter((_, voxel) => region.data[voxel]),
      0.995,
    ),
  );
  return roundUp(Math.max(...highs));
}

/** The figures of a shim, without its images. */
export function b1Summary({
  algorithm,
  cost,
  weights,
  before,
  after,
  sar,
  notices,
  warnings,
}: B1Shim): Record<string, unknown> {
  const figures = ({ mean, min, max, cv }: B1Field): Record<string, number> => ({
    mean,
    min,
    max,
    cv,
    minOverMean: min / mean,
  });
  return {
    algorithm,
    cost,
    unit: 'nT/V',
    before: figures(before),
    after: figures(after),
    weights,
    sar,
    notices,
    warnings,
  };
}

export function b1Files(
  maps: B1Maps & { readonly sidecar: Sidecar },
  shim: B1Shim,
  typeface: Typeface,
): FileSet {
  const { real, imaginary } = combine(maps, fromPolar(shim.weights));
  const nifti = encodeNdImage({
    name: '',
    dims: real.shape,
    affine: real.affine,
    axes: {},
    stepsBeyond: [1, 1, 1, 1],
    type: 'complex64',
    data: Float64Array.from(real.data, (value) => value || 0),
    imaginary: Float64Array.from(imaginary.data, (value) => value || 0),
  });
  const panels = Object.entries({ 'Equal weights': shim.before, 'Shimmed (predicted)': shim.after }).map(
    ([title, { magnitude, mean, cv, min }]) => ({
      title,
      map: magnitude,
      caption: `mean ${fixed(mean, 2)} nT/V     CV ${fixed(cv, 4)}     minimum over mean ${fixed(min / mean, 2)}`,
    }),
  );
  const scale = { low: 0, high: b1ColourLimit(shim), unit: 'nT/V', stops: DARK_TO_BRIGHT };
  return new Map<string, string | Uint8Array>([
    ...weightFiles(shim),
    ['TB1map_shimmed.nii.gz', packedAs('.gz', nifti)],
    [
      'TB1map_shimmed.json',
      formatJson({ ...withoutPatient(maps.sidecar), ImageComments: 'Shimmed B1+ map (nT/V)' }),
    ],
    [
      'b1_shim_results.png',
      drawMaps({ title: `B1+, algorithm ${shim.algorithm}`, panels, mask: shim.region, scale }, typeface),
    ],
  ]);
}
