<!-- @component Each channel's new values between its limits: a mark for each slice group, on a track from minimum to maximum. -->
<script lang="ts">
  import type { ConsoleTable } from '../../electron/contract/index.ts';

  let {
    tables,
    height,
    isStopped,
    caption = 'New values between their limits',
  }: { tables: readonly ConsoleTable[]; height: number; isStopped: boolean; caption?: string } = $props();

  let width = $state(0);

  const tracks = $derived(
    tables.flatMap(({ coil, rows, total }) => [
      ...rows.flatMap(({ name, unit, min, max, newValues }) =>
        min === undefined || max === undefined || min === max || !newValues
          ? []
          : [{ coil, name, unit, min, max, values: newValues }],
      ),
      ...(total?.limit
        ? [{ coil, name: 'Σ', unit: 'in total', min: 0, max: total.limit, values: total.values }]
        : []),
    ]),
  );
  const LEFT = 28;
  const step = $derived(Math.min(60, Math.max(0, width - LEFT) / tracks.length));
  const labelOf = (name: string): string =>
    step < 44 ? name.replace(/^ch/, '').replace('X2-Y2', 'X²−Y²') : name;
</script>

<figure class="chart" bind:clientWidth={width}>
  <figcaption>{caption}</figcaption>
  {#if isStopped}<p class="hint">
      The values are held back while a stop stands.
    </p>{:else if tracks.length === 0}
    <p class="hint">The limits or the values in use are unknown, so there is nothing to compare.</p>
  {:else}
    <svg height={height + 18} role="img" aria-label="Each channel's values between its limits">
      <text y="10">max</text>
      <text y={height}>min</text>
      {#each tracks as { coil, name, unit, min, max, values }, index (index)}
        <g transform="translate({LEFT + (index + 0.5) * step} 0)">
          <title>
            {coil}
            {name}: {Math.min(...values)} to {Math.max(...values)}
            {unit}; limits {min} to {max}
          </title>
          <rect x={-0.25 * step} y="1" width={0.5 * step} height={height - 1} rx="2" />
          {#each values as value, group (group)}
            {@const share = (value - min) / (max - min)}
            {@const y = 2 + (height - 3) * (1 - Math.min(1, Math.max(0, share)))}
            <line
              class:over={share < -1e-9 || share > 1 + 1e-9}
              class:near={name === 'Σ' ? share > 0.99 : Math.abs(share - 0.5) > 0.495}
              x1={-0.35 * step}
              x2={0.35 * step}
              y1={y}
              y2={y}
            />
          {/each}
          {#if step >= 15 || index % 5 === 0}<text y={height + 15} text-anchor="middle">
              {labelOf(name)}
            </text>{/if}
        </g>
      {/each}
    </svg>
  {/if}
</figure>

<style>
  rect {
    fill: var(--raised);
  }
  line {
    stroke: var(--accent);
    stroke-width: 2;
  }
  .near {
    stroke: var(--caution);
  }
  .over {
    stroke: var(--danger);
    stroke-width: 4;
  }
  .chart g text {
    font-size: 10px;
  }
</style>
