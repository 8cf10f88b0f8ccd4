/** Comparing the ways to shim, and checking a shim afterwards. */
import { compareStrategies, type Strategy } from '../../core/pipeline/shim/compare.ts';
import type { ShimOutcome } from '../../core/pipeline/shim/static.ts';
import { type Rescan, verifyWithScans } from '../../core/pipeline/verify/step.ts';
import type { Verification } from '../../core/shim/verify.ts';
import { subtask } from '../../core/task.ts';
import type { AsideResults, CoilProfile, Plot } from '../contract/index.ts';
import { HARDWARE_JOBS } from './hardware.ts';
import { importScans } from './import.ts';
import {
  beforeShim,
  exportable,
  type JobContext,
  resultOf,
  type ScanSource,
  type SessionInputs,
} from './inputs.ts';
import { dehydrate, type Stored } from '../store/stored.ts';

function plotOf({ changesHz: { predicted, measured }, offsetHz }: Verification): Plot {
  const ends = [Math.min(...predicted), Math.max(...predicted)];
  return {
    yTitle: 'Measured change, Hz. The line has a gain of 1.',
    xTitle: 'Predicted change, Hz',
    curves: [
      { name: 'Voxels', x: predicted, y: measured, style: 'dots' },
      { name: 'Gain 1', x: ends, y: ends.map((hz) => hz + offsetHz), style: 'line' },
    ],
  };
}

/** A new scan records the scanner's static shim, so another iteration starts from the right values. It records nothing else. */
function obstacleToIterating(shim: ShimOutcome, { verdict, isOfOtherStudy }: Rescan): string | undefined {
  if (isOfOtherStudy) return 'The mask belongs to the first study. Shim the new one in a session of its own.';
  if (verdict === 'wrong-sign')
    return 'Another iteration would make it worse still, until the signs are right.';
  if (shim.groups.length > 1 || shim.realtime || shim.coils.some(({ kind }) => kind === 'custom'))
    return 'A scan does not record the currents of a coil or of single slices, so another iteration could not keep to their limits.';
  return undefined;
}

export const CONSOLE_JOBS = {
  compareStrategies(
    { inputs, library }: { inputs: SessionInputs; library: readonly CoilProfile[] },
    context: JobContext,
  ): Strategy[] {
    const { shim } = inputs.settings;
    const kept = library.map((profile) => ({
      name: profile.name,
      coil: { ...HARDWARE_JOBS.coilFiles(profile, context), isStatic: false, terms: 'both' as const },
    }));
    const own = shim.coils
      .filter(({ profiles }) => !kept.some(({ coil }) => coil.profiles.hash === profiles.hash))
      .map((coil) => ({ name: coil.profiles.name, coil }));
    return compareStrategies(
      beforeShim(inputs, context.store),
      shim,
      [...own, ...kept],
      context.store,
      context,
    );
  },

  async verify(
    { inputs, source }: { inputs: SessionInputs; source: ScanSource },
    context: JobContext,
  ): Promise<Stored<AsideResults['verification']>> {
    const { store } = context;
    const results = exportable(inputs, store);
    const later = await importScans({ source, ...inputs.tools }, { store, ...subtask(context, 0, 0.8) });
    const rescan = await verifyWithScans(results, later, inputs.settings.fieldMap, store, {
      ...subtask(context, 0.8, 1),
      ...inputs.tools,
    });
    const thumbnails = { ...resultOf(inputs, 'import', store).thumbnails, ...later.thumbnails };
    return dehydrate(
      {
        ...rescan,
        study: { ...rescan.study, thumbnails },
        plot: plotOf(rescan),
        obstacle: obstacleToIterating(results.shim, rescan),
      },
      store,
    );
  },
};
