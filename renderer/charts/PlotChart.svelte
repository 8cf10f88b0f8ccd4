<!-- @component Lines and dots between two axes. -->
<script lang="ts">
  import type { Plot } from '../../electron/contract/index.ts';
  import Chart, { type Series } from './Chart.svelte';

  /** `cursor` marks a place on the horizontal axis. */
  let { plot, cursor }: { plot: Plot; cursor?: number } = $props();

  const series = $derived.by((): Series[] => {
    const curves = plot.curves.flatMap(({ name, x, y, style }) =>
      (style ? [style] : (['line', 'dots'] as const)).map((part): Series => ({
        name,
        colour: part === 'line' ? 'before' : 'accent',
        style: part,
        points: x.map((value, n) => ({ x: value, y: y[n] })),
      })),
    );
    if (cursor === undefined) return curves;
    const heights = plot.curves.flatMap(({ y }) => y);
    const points = [Math.min(...heights), Math.max(...heights)].map((y) => ({
      x: cursor,
      y,
      text: 'The time point shown',
    }));
    return [...curves, { name: 'Now', colour: 'caution', style: 'line', points }];
  });
</script>

<Chart caption={plot.yTitle} x={{ title: plot.xTitle }} y={{}} {series} />
