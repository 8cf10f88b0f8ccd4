import { scannerName } from '../../core/pipeline/import/origin.ts';
import { originOfSeries } from '../../core/pipeline/import/study.ts';
import { regionInWords } from '../../core/pipeline/mask/in-words.ts';
import type { Mask } from '../../core/pipeline/mask/step.ts';
import type { SessionSummary, SessionView } from '../contract/sessions.ts';
import { mapOf } from './scan-facts.ts';

function figureOf({ results: { shim, b1Shim } }: SessionView): SessionSummary['figure'] {
  if (b1Shim)
    return {
      name: 'CV',
      unit: '%',
      before: 100 * b1Shim.before.cv,
      after: 100 * b1Shim.after.cv,
      decimals: 1,
    };
  if (!shim) return undefined;
  const series = shim.realtime?.series;
  if (series)
    return {
      name: 'Temporal SD',
      unit: 'Hz',
      before: series.unshimmed.meanSdHz,
      after: series.realtime.meanSdHz,
      decimals: 2,
    };
  const ofPurpose = shim.figures?.find(({ isAside }) => !isAside);
  return (
    ofPurpose ?? { name: 'SD', unit: 'Hz', before: shim.before.stdHz, after: shim.after.stdHz, decimals: 1 }
  );
}

/** Nothing in it is of settings that have changed since. */
export function summaryOf(session: SessionView): SessionSummary {
  const { settings, results, current } = session;
  const map = mapOf(session);
  const mask = current.includes('mask') ? results.mask : undefined;
  return {
    picture:
      mask?.picture ??
      results.import?.thumbnails[results.import.fieldMaps.at(0)?.magnitudes.at(0)?.hash ?? ''],
    scanner: map && scannerName(originOfSeries(map)),
    region: mask && regionInWords(settings.mask.operations, mask as Pick<Mask, 'startingRegion' | 'notices'>),
    figure: current.includes('shim') ? figureOf(session) : undefined,
    verdict: results.verification?.verdict,
  };
}
