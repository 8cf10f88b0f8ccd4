/** Checking a shim against a later field map. */
import { aliasesIn } from '../../core/formats/name-words.ts';
import type { DeferredPaths } from '../../core/pipeline/import/deferred.ts';
import { withDemoFolder } from '../../core/pipeline/import/demo.ts';
import type { PracticeRescan } from '../../core/pipeline/settings/choices.ts';
import type { ShimOutcome } from '../../core/pipeline/shim/outcome.ts';
import { practiceScans } from '../../core/pipeline/verify/practice.ts';
import { type Rescan, verifyWithScans } from '../../core/pipeline/verify/step.ts';
import type { Plot } from '../../core/report/figures/plots.ts';
import type { Verification } from '../../core/shim/verify/verify.ts';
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
function obstacleToIterating(
  shim: ShimOutcome,
  { verdict, channels, isOfOtherStudy }: Rescan,
): string | undefined {
  if (isOfOtherStudy) return 'The mask belongs to the first study. Shim the new one in a session of its own.';
  const isInverted = channels.some(({ cause, gain }) => cause && cause !== 'typing' && (gain ?? 0) < -0.5);
  if (verdict === 'wrong-sign' || isInverted)
    return 'Another iteration would make it worse still, until the signs are right.';
  if (shim.groups.length > 1 || shim.realtime || shim.coils.some(({ kind }) => kind === 'custom'))
    return 'A scan does not record the currents of a coil or of single slices, so another iteration could not keep to their limits.';
  return undefined;
}

export async function verify(
  { inputs, source }: { inputs: SessionInputs; source: ScanSource | { readonly practice: PracticeRescan } },
  context: JobContext,
): Promise<{ verification: Stored<AsideResults['verification']>; deferred: DeferredPaths }> {
  const { store } = context;
  const results = exportable(inputs, store);
  const takenAliases = aliasesIn(JSON.stringify(inputs.results.import));
  const imported = (scans: ScanSource): ReturnType<typeof importScans> =>
    importScans(
      { source: scans, takenAliases, mayDefer: true, ...inputs.tools },
      { store, ...subtask(context, 0, 0.8) },
    );
  const { study: later, deferred } = await ('practice' in source
    ? withDemoFolder(practiceScans(results, source.practice), (paths) => imported({ paths }))
    : imported(source));
  const rescan = await verifyWithScans(results, later, inputs.settings.fieldMap, store, {
    ...subtask(context, 0.8, 1),
    shimAxes: inputs.settings.shim.shimAxes,
    ...inputs.tools,
  });
  const thumbnails = { ...resultOf(inputs, 'import', store).thumbnails, ...later.thumbnails };
  const verification = dehydrate(
    {
      ...rescan,
      study: { ...rescan.study, thumbnails },
      plot: plotOf(rescan),
      obstacle: obstacleToIterating(results.shim, rescan),
    },
    store,
  );
  return { verification, deferred };
}
