import type { HeapProfiler, Runtime } from 'node:inspector';
import { basename, join } from 'node:path';
import { groupBy, sum } from '../lists.ts';

interface Cost {
  readonly callFrame: Runtime.CallFrame;
  readonly amount: number;
}

/** The functions that cost most by themselves. */
function ranking(costs: readonly Cost[], unit: string): string {
  const placeOf = ({ callFrame: { functionName, url, lineNumber } }: Cost): string =>
    `${functionName || '(anonymous)'}${url && ` ${basename(url)}:${lineNumber + 1}`}`;
  return [...groupBy(costs, placeOf)]
    .map(([place, same]) => ({ place, amount: sum(same.map(({ amount }) => amount)) }))
    .filter(({ amount }) => amount > 0)
    .sort((a, b) => b.amount - a.amount)
    .map(({ place, amount }) => `${amount.toFixed(1).padStart(10)} ${unit}  ${place}\n`)
    .join('');
}

function allocations({ callFrame, selfSize, children }: HeapProfiler.SamplingHeapProfileNode): Cost[] {
  return [{ callFrame, amount: selfSize / 1024 }, ...children.flatMap(allocations)];
}

/** Does some work under Node's own profilers, where they are asked for, and gives their reports by path. */
export async function withProfiles<Result>(
  { timeProfile, memoryFolder }: { readonly timeProfile?: string; readonly memoryFolder?: string },
  work: () => Result,
): Promise<{ result: Result; reports: [string, string][] }> {
  const reports: [string, string][] = [];
  if (timeProfile === undefined && memoryFolder === undefined) return { result: work(), reports };
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  try {
    await session.post('Profiler.enable');
    if (timeProfile !== undefined) await session.post('Profiler.start');
    if (memoryFolder !== undefined)
      await session.post('HeapProfiler.startSampling', { samplingInterval: 4096 });
    const result = work();
    if (timeProfile !== undefined) {
      const { profile } = await session.post('Profiler.stop');
      const msPerSample = (profile.endTime - profile.startTime) / 1000 / (profile.samples?.length || 1);
      const costs = profile.nodes.map(({ callFrame, hitCount = 0 }) => ({
        callFrame,
        amount: hitCount * msPerSample,
      }));
      reports.push([
        timeProfile,
        /\.(prof|cpuprofile)$/i.test(timeProfile) ? JSON.stringify(profile) : ranking(costs, 'ms'),
      ]);
    }
    if (memoryFolder !== undefined) {
      const { profile } = await session.post('HeapProfiler.stopSampling');
      reports.push(
        [join(memoryFolder, 'peak_memory.txt'), `Peak memory: ${process.resourceUsage().maxRSS} KiB\n`],
        [join(memoryFolder, 'memory_snapshots.txt'), ranking(allocations(profile.head), 'KiB')],
      );
    }
    return { result, reports };
  } finally {
    session.disconnect();
  }
}
