/** Each step's result, with the scales and tables that its screen needs. */
import { resample } from '../core/image/resample.ts';
import { mapVolume, type Volume } from '../core/image/volume.ts';
import type { FieldMap } from '../core/pipeline/field-map-step.ts';
import type { Mask } from '../core/pipeline/mask-step.ts';
import type { ShimOutcome } from '../core/pipeline/shim-scans.ts';
import { type ConsoleTable, consoleTables, respiratoryTables } from '../core/report/console-values.ts';
import { centreOfMassMm, colourLimitHz, frameOf, qualityLimit, whiteLevel } from '../core/report/display.ts';
import { respirationPlots } from '../core/report/realtime-figures.ts';
import { histogram } from '../core/shim/metrics.ts';
import { extremeChanges } from '../core/shim/realtime/headroom.ts';
import type { Backdrop, StepResults } from './api-types.ts';

const HISTOGRAM_BINS = 61;

function backdropOf(magnitude: Volume): Backdrop {
  const white = whiteLevel(magnitude);
  return {
    magnitude,
    whiteLevel: white,
    centreMm: centreOfMassMm(magnitude),
    frame: frameOf(magnitude, white),
  };
}

export function fieldMapView(fieldMap: FieldMap): StepResults['fieldMap'] {
  const { fieldHz, magnitude } = fieldMap;
  const limitHz = colourLimitHz(fieldHz);
  const everywhere = new Uint8Array(fieldHz.data.length).fill(1);
  return {
    ...fieldMap,
    ...backdropOf(magnitude),
    noiseLimitHz: qualityLimit(fieldMap.noiseHz),
    residualLimitRad: qualityLimit(fieldMap.residualRad),
    limitHz,
    histogram: histogram(fieldHz.data, everywhere, limitHz, HISTOGRAM_BINS),
  };
}

export function maskView(mask: Mask, field: Volume): StepResults['mask'] {
  const isMapped = resample(
    mapVolume(field, () => 1),
    mask.image,
    'nearest',
  ).data;
  return {
    ...mask,
    ...backdropOf(mask.image),
    field: mapVolume(resample(field, mask.image, 'nearest'), (value, voxel) =>
      isMapped[voxel] ? value : NaN,
    ),
  };
}

export function shimView(shim: ShimOutcome, fieldHz: Volume): StepResults['shim'] {
  const limitHz = colourLimitHz(fieldHz, shim.mask);
  const [before, after] = [fieldHz, shim.predictedHz].map(({ data }) =>
    histogram(data, shim.mask.data, limitHz, HISTOGRAM_BINS),
  );
  const isWithinLimits = shim.brokenLimits.length === 0;
  const view = {
    ...shim,
    limitHz,
    histograms: { before, after },
    tables: consoleTables(shim, isWithinLimits),
  };
  if (!shim.realtime) return view;

  const { respiratory, series, meanPressure } = shim.realtime;
  const changes = extremeChanges(shim.changes, respiratory.changesPerUnit, meanPressure);
  const extremes = consoleTables({ ...shim, changes }, isWithinLimits);
  return {
    ...view,
    tables: view.tables.map((table, c) => withLeastHeadroom(table, extremes[c])),
    breathing: {
      plots: respirationPlots(shim.realtime),
      limitHz: colourLimitHz(respiratory.fieldHz, respiratory.mask),
      sdLimitHz: colourLimitHz(series.unshimmed.sdHz, respiratory.mask),
      tables: respiratoryTables(shim.coils, respiratory),
      extremes,
    },
  };
}

/** What is left once the breath has taken its share. */
function withLeastHeadroom(table: ConsoleTable, extremes: ConsoleTable): ConsoleTable {
  const rows = table.rows.map((row, j) => {
    const { headroom } = extremes.rows[j];
    const groups = row.changes.length;
    return {
      ...row,
      headroom: headroom?.slice(groups).map((room, group) => Math.min(room, headroom[group])),
    };
  });
  return { ...table, rows, total: extremes.total };
}
