<!-- @component Lines and dots between two axes. -->
<script lang="ts">
  import type { Plot } from '../../electron/contract/index.ts';
  import { short } from '../format.ts';

  /** `cursor` marks a place on the horizontal axis. */
  let { plot, height = 110, cursor }: { plot: Plot; height?: number; cursor?: number } = $props();

  const [LEFT, PAD] = [40, 4];
  let width = $state(0);

  function spanOf(values: readonly number[]): {
    low: number;
    high: number;
    share: (value: number) => number;
  } {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { low, high, share: (value) => (high > low ? (value - low) / (high - low) : 0.5) };
  }

  const xs = $derived(spanOf(plot.curves.flatMap(({ x }) => x)));
  const ys = $derived(spanOf(plot.curves.flatMap(({ y }) => y)));
  const across = (x: number): number => LEFT + PAD + (width - LEFT - 2 * PAD) * xs.share(x);
  const down = (y: number): number => height - PAD - (height - 2 * PAD) * ys.share(y);
</script>

<figure class="chart" bind:clientWidth={width}>
  <figcaption>{plot.yTitle}</figcaption>
  <svg height={height + 18} role="img" aria-label="{plot.yTitle} against {plot.xTitle}">
    <path class="axis" d="M{LEFT} 0V{height}H{width}" />
    {#if cursor !== undefined}<path class="cursor" d="M{across(cursor)} 0V{height}" />{/if}
    {#each plot.curves as { name, x, y, style } (name)}
      {#if style !== 'dots'}<polyline
          points={x.map((value, n) => `${across(value)},${down(y[n])}`).join(' ')}
        />{/if}
      {#if style !== 'line'}
        {#each x as value, n (n)}<circle cx={across(value)} cy={down(y[n])} r="2.5" />{/each}
      {/if}
    {/each}
    <text x={LEFT - 5} y="10" text-anchor="end">{short(ys.high)}</text>
    <text x={LEFT - 5} y={height} text-anchor="end">{short(ys.low)}</text>
    <text x={LEFT} y={height + 15}>{short(xs.low)}</text>
    <text x={(LEFT + width) / 2} y={height + 15} text-anchor="middle">{plot.xTitle}</text>
    <text x={width} y={height + 15} text-anchor="end">{short(xs.high)}</text>
  </svg>
</figure>

<style>
  path,
  polyline {
    fill: none;
  }
  polyline {
    stroke: var(--before);
    stroke-width: 1.5;
  }
  circle {
    fill: var(--accent);
  }
  .cursor {
    stroke: var(--caution);
  }
</style>
