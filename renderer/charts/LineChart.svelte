<!-- @component The predicted water line, before and after the shim. -->
<script lang="ts">
  import type { StoredResults } from '../../electron/contract/index.ts';
  import { short } from '../format.ts';

  let { line }: { line: NonNullable<NonNullable<StoredResults['shim']>['line']> } = $props();

  const HEIGHT = 120;
  let width = $state(0);

  const [lowHz, highHz] = $derived([line.frequenciesHz[0], line.frequenciesHz.at(-1) ?? 0]);
  const top = $derived(Math.max(...line.heights.before, ...line.heights.after));
  const across = (hz: number): number => (width * (hz - lowHz)) / (highHz - lowHz);
  const pointsOf = (heights: readonly number[]): string =>
    heights
      .map((height, n) => `${across(line.frequenciesHz[n])},${HEIGHT - ((HEIGHT - 2) * height) / top}`)
      .join(' ');
</script>

<figure class="chart" bind:clientWidth={width}>
  <figcaption>Water line: before, <span>after</span></figcaption>
  <svg height={HEIGHT + 18} role="img" aria-label="The water line before and after the shim">
    <path class="axis" d="M0 {HEIGHT}H{width}" />
    <polyline points={pointsOf(line.heights.before)} />
    <polyline class="after" points={pointsOf(line.heights.after)} />
    <text y={HEIGHT + 15}>{short(lowHz)}</text>
    {#if across(0) > 40 && across(0) < width - 60}<text x={across(0)} y={HEIGHT + 15} text-anchor="middle">
        0
      </text>{/if}
    <text x={width} y={HEIGHT + 15} text-anchor="end">{short(highHz)} Hz</text>
  </svg>
</figure>

<style>
  polyline {
    fill: none;
    stroke: var(--before);
    stroke-width: 2;
  }
  .after {
    stroke: var(--accent);
  }
  span {
    color: var(--accent);
  }
</style>
