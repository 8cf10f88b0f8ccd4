/** Checking a shim against a later field map. */
import type { ShimOutcome } from '../../core/pipeline/shim/outcome.ts';
import { type Rescan, verifyWithScans } from '../../core/pipeline/verify/step.ts';
import type { Plot } from '../../core/report/figures/plots.ts';
import type { Verification } from '../../core/shim/verify.ts';
import { subtask } from '../../core/task.ts';
import type { AsideResults } from '../contract/results.ts';
import type { Stored } from '../contract/stored.ts';
import { dehydrate } from '../store/stored.ts';
import { importScans } from './import.ts';
import { exportable, type JobContext, resultOf, type ScanSource, type SessionInputs } from './inputs.ts';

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

export async function verify(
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
}
