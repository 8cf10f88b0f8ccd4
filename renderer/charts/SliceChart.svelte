<script lang="ts">
  import type { FieldStatistics } from '../../electron/contract/index.ts';

  interface Props {
    groups: readonly (readonly number[])[];
    outcomes: readonly (Readonly<Record<'before' | 'after', FieldStatistics>> | null)[];
  }

  let { groups, outcomes }: Props = $props();

  const HEIGHT = 120;
  const LEFT = 28;
  let width = $state(0);

  /** Groups in the order of their first slices. */
  const points = $derived(
    groups
      .map((slices, group) => ({ slices, outcome: outcomes[group] }))
      .sort((a, b) => a.slices[0] - b.slices[0]),
  );
  const topHz = $derived(
    Math.ceil(
      Math.max(
        1,
        ...outcomes.flatMap((outcome) => (outcome ? [outcome.before.rmseHz, outcome.after.rmseHz] : [])),
      ),
    ),
  );
  const step = $derived(Math.max(0, width - LEFT) / points.length);
</script>

<figure class="chart" bind:clientWidth={width}>
  <figcaption>RMS by {groups[0].length > 1 ? 'slice group' : 'slice'} (Hz)</figcaption>
  <svg height={HEIGHT + 18} role="img" aria-label="RMS before and after for each slice group">
    {#each points as { slices, outcome }, index (slices[0])}
      {#if outcome}
        <g>
          <title>
            Slice {slices.join(', ')}: {outcome.before.rmseHz.toFixed(1)} → {outcome.after.rmseHz.toFixed(1)} Hz
          </title>
          {#each ['before', 'after'] as const as side (side)}
            {@const height = (HEIGHT * outcome[side].rmseHz) / topHz}
            <rect class={side} x={LEFT + index * step} y={HEIGHT - height} width={0.8 * step} {height} />
          {/each}
        </g>
      {/if}
    {/each}
    <line class="axis" x1={LEFT} x2={width} y1={HEIGHT} y2={HEIGHT} />
    <text x={LEFT - 5} y="10" text-anchor="end">{topHz}</text>
    <text x={LEFT - 5} y={HEIGHT} text-anchor="end">0</text>
    <text x={LEFT} y={HEIGHT + 15}>slice {points[0].slices[0]}</text>
    <text x={width} y={HEIGHT + 15} text-anchor="end">{points[points.length - 1].slices[0]}</text>
  </svg>
</figure>

<style>
  rect {
    fill: currentColor;
  }
  rect.before {
    fill-opacity: 0.5;
  }
</style>
