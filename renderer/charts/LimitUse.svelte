<!-- @component Each channel's new values between its limits, with a mark for each slice group. -->
<script lang="ts">
  import type { ConsoleTable } from '../../electron/contract/index.ts';
  import { fixed } from '../format.ts';
  import Chart, { type Series } from './Chart.svelte';

  let {
    tables,
    isStopped,
    caption = 'New values between their limits',
  }: { tables: readonly ConsoleTable[]; isStopped: boolean; caption?: string } = $props();

  const tracks = $derived(
    tables.flatMap(({ rows, total }) => [
      ...rows.flatMap(({ name, unit, decimals, min, max, newValues }) =>
        min === undefined || max === undefined || min === max || !newValues
          ? []
          : [{ name, unit, decimals, min, max, values: newValues }],
      ),
      ...(total?.limit
        ? [{ name: 'Σ', unit: 'in total', decimals: 2, min: 0, max: total.limit, values: total.values }]
        : []),
    ]),
  );
  const marks = $derived(
    tracks.flatMap(({ name, unit, decimals, min, max, values }, x) =>
      [...new Set(values)].map((value) => {
        const share = (value - min) / (max - min);
        const isNear = name === 'Σ' ? share > 0.99 : Math.abs(share - 0.5) > 0.495;
        return {
          x,
          y: Math.min(1, Math.max(0, share)),
          colour: share < -1e-9 || share > 1 + 1e-9 ? 'danger' : isNear ? 'caution' : 'accent',
          text: `${fixed(value, decimals)} ${unit}, between ${fixed(min, decimals)} and ${fixed(max, decimals)}`,
        };
      }),
    ),
  );
  const series = $derived(
    (['accent', 'caution', 'danger'] as const).map((colour): Series => ({
      name: colour,
      colour,
      style: 'marks',
      points: marks.filter((mark) => mark.colour === colour),
    })),
  );
  const labelOf = (x: number): string => (tracks[x]?.name ?? '').replace(/^ch/, '').replace('X2-Y2', 'X²−Y²');
</script>

{#if isStopped || tracks.length === 0}
  <figure class="chart">
    <figcaption>{caption}</figcaption>
    <p class="hint">
      {isStopped
        ? 'The values are held back while a stop stands.'
        : 'The limits or the values in use are unknown, so there is nothing to compare.'}
    </p>
  </figure>
{:else}
  <Chart
    {caption}
    x={{ min: -0.6, max: tracks.length - 0.4, step: 1, label: labelOf }}
    y={{ min: -0.06, max: 1.06, step: 0.5, label: (share) => ['min', '', 'max'][2 * share] ?? '' }}
    {series}
  />
{/if}
