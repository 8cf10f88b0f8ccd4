<script lang="ts">
  import { fixed, signed } from '../format.ts';

  interface Props {
    before?: readonly number[];
    after: readonly number[];
    low: number;
    high: number;
    unit: string;
  }

  let { before, after, low, high, unit }: Props = $props();

  const show = $derived(low < 0 ? signed : fixed);
  const HEIGHT = 120;
  let width = $state(0);
  const tallest = $derived(Math.max(...after, ...(before ?? [])));

  function outline(counts: readonly number[]): string {
    const steps = counts.map(
      (count, bin) => `V${HEIGHT * (1 - count / tallest)}H${(width * (bin + 1)) / counts.length}`,
    );
    return `M0 ${HEIGHT}${steps.join('')}V${HEIGHT}`;
  }
</script>

<figure class="chart" bind:clientWidth={width}>
  <figcaption>
    Histogram{#if before}: <span class="before">■ before</span> <span class="after">■ after</span>{/if}
  </figcaption>
  <svg height={HEIGHT + 18} role="img" aria-label="Histogram of the field">
    {#if before}<path class="before" d={outline(before)} />{/if}
    <path class="after" d={outline(after)} />
    <line class="axis" x2={width} y1={HEIGHT} y2={HEIGHT} />
    <text y={HEIGHT + 15}>{show(low, 0)}</text>
    <text x={width / 2} y={HEIGHT + 15} text-anchor="middle">{low < 0 ? 0 : ''}</text>
    <text x={width} y={HEIGHT + 15} text-anchor="end">{show(high, 0)} {unit}</text>
  </svg>
</figure>

<style>
  path {
    fill: currentColor;
    fill-opacity: 0.35;
    stroke: currentColor;
  }
</style>
