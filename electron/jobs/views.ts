/** Each step's result, with the scales and tables that its screen needs. */
import { blankProfile } from '../../core/coils/profile.ts';
import { recordedScales } from '../../core/coils/siemens.ts';
import { InputError } from '../../core/errors.ts';
import { numbersOf } from '../../core/formats/sidecar.ts';
import { resample } from '../../core/image/resample.ts';
import { quantile } from '../../core/image/statistics.ts';
import { mapVolume, type Volume } from '../../core/image/volume.ts';
import { withNotices } from '../../core/notice.ts';
import type { B1Map } from '../../core/pipeline/field-map/b1.ts';
import type { FieldMap } from '../../core/pipeline/field-map/step.ts';
import type { ShimOutcome } from '../../core/pipeline/shim/outcome.ts';
import { b1ColourLimit } from '../../core/report/b1-files.ts';
import { consoleCommands } from '../../core/report/console-commands.ts';
import { type ConsoleTable, consoleTables, respiratoryTables } from '../../core/report/console-values.ts';
import {
  centreOfMassMm,
  colourLimitHz,
  frameOf,
  qualityLimit,
  roundUp,
  whiteLevel,
} from '../../core/report/display.ts';
import { purposeFigures } from '../../core/report/purpose-figures.ts';
import { respirationPlots } from '../../core/report/realtime-figures.ts';
import { checkChannelsTransmit } from '../../core/shim/b1/checks.ts';
import { magnitudeOf } from '../../core/shim/b1/samples.ts';
import { type B1Algorithm, type B1Problem, b1Solver, checkAlgorithm } from '../../core/shim/b1/shim.ts';
import { fieldStatistics, histogram } from '../../core/shim/metrics.ts';
import { extremeChanges } from '../../core/shim/realtime/headroom.ts';
import type { B1Results, Backdrop, StepResults } from '../contract/results.ts';

const HISTOGRAM_BINS = 61;

/** @param tissue the object, where the magnitude's bright part is not all of it */
function backdropOf(magnitude: Volume, tissue?: Volume): Backdrop {
  const white = whiteLevel(magnitude);
  return {
    magnitude,
    whiteLevel: white,
    centreMm: centreOfMassMm(tissue ?? magnitude),
    frame: tissue ? frameOf(tissue, 1) : frameOf(magnitude, white),
  };
}

export function fieldMapView(fieldMap: FieldMap): StepResults['fieldMap'] {
  const { fieldHz, magnitude } = fieldMap;
  const limitHz = colourLimitHz(fieldHz);
  const everywhere = new Uint8Array(fieldHz.data.length).fill(1);
  return {
    ...fieldMap,
    ...backdropOf(magnitude, fieldMap.tissue),
    blankScanner: blankProfile(fieldMap),
    shimCounts: numbersOf(fieldMap, 'ShimSetting'),
    shimScales: recordedScales(fieldMap),
    noiseLimitHz: qualityLimit(fieldMap.noiseHz),
    residualLimitRad: qualityLimit(fieldMap.residualRad),
    limitHz,
    histogram: histogram(fieldHz.data, everywhere, limitHz, HISTOGRAM_BINS),
  };
}

/** What is shown beneath a mask that is drawn on an image. */
export function underMask(image: Volume, field: Volume, tissue?: Volume): Backdrop & { field: Volume } {
  const isMapped = resample(
    mapVolume(field, () => 1),
    image,
    'nearest',
  ).data;
  return {
    ...backdropOf(image, tissue),
    field: mapVolume(resample(field, image, 'nearest'), (value, voxel) => (isMapped[voxel] ? value : NaN)),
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
    commands: consoleCommands(shim),
    figures: purposeFigures(shim),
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

export function b1MapView(map: B1Map): B1Results['b1Map'] {
  const inTissue = (volume: Volume): Volume =>
    mapVolume(volume, (value, voxel) => value + 0 * map.field.data[voxel]);
  const channels = map.real.map((real, c) => {
    const imaginary = map.imaginary[c];
    const magnitude = inTissue(magnitudeOf({ real, imaginary }));
    const phaseDeg = inTissue(
      mapVolume(real, (value, voxel) => (180 / Math.PI) * Math.atan2(imaginary.data[voxel], value)),
    );
    return {
      magnitude,
      phaseDeg,
      mean: fieldStatistics(magnitude.data, map.magnitude.data.map(Math.sign)).meanHz,
    };
  });
  const limitOf = (volumes: readonly Volume[]): number =>
    roundUp(Math.max(1e-3, ...volumes.map(({ data }) => quantile(data, 0.98) || 0)));
  return {
    ...map,
    ...backdropOf(map.magnitude),
    slot: 'b1Map',
    channels,
    channelLimit: limitOf(channels.map(({ magnitude }) => magnitude)),
    sumLimit: limitOf([map.field]),
    ...withNotices(checkChannelsTransmit(channels.map(({ mean }) => mean))),
  };
}

/** Solves by all the algorithms that can be used, to show them side by side. */
export function b1ShimView(problem: B1Problem, algorithm: B1Algorithm): B1Results['b1Shim'] {
  checkAlgorithm(problem, algorithm);
  const solve = b1Solver(problem);
  const shim = solve(algorithm);
  const comparison = ([1, 2, 3, 4] as const).map((other) => {
    try {
      const { after, sar } = other === algorithm ? shim : solve(other);
      return { cv: after.cv, mean: after.mean, min: after.min, sar };
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  });
  const limit = b1ColourLimit(shim);
  const [before, after] = [shim.before, shim.after].map((field) => ({
    ...field,
    magnitude: mapVolume(field.magnitude, (value) => value || NaN),
  }));
  const counts = ({ data }: Volume): number[] =>
    histogram(
      data.map((value) => value - limit / 2),
      shim.region.data,
      limit / 2,
      HISTOGRAM_BINS,
    );
  return {
    ...shim,
    slot: 'b1Shim',
    before,
    after,
    limit,
    histograms: { before: counts(before.magnitude), after: counts(after.magnitude) },
    comparison,
  };
}
