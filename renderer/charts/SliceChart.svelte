<script lang="ts">
  import type { FieldStatistics } from '../../electron/contract/index.ts';
  import Chart, { type Point } from './Chart.svelte';

  interface Props {
    /** The numbers of each group's slices. */
    groups: readonly (readonly number[])[];
    outcomes: readonly (Readonly<Record<'before' | 'after', FieldStatistics>> | null)[];
  }

  let { groups, outcomes }: Props = $props();

  const pointsOf = (side: 'before' | 'after'): Point[] =>
    groups.flatMap(([first], group) => {
      const rmsHz = outcomes[group]?.[side].rmseHz;
      return rmsHz === undefined ? [] : { x: first, y: rmsHz, text: `${rmsHz.toFixed(1)} Hz ${side}` };
    });
</script>

<Chart
  caption="By slice"
  x={{
    title: groups[0].length > 1 ? 'First slice of the group' : 'Slice',
    min: 0.5,
    max: groups.length + 0.5,
    step: Math.ceil(groups.length / 12),
  }}
  y={{ title: 'RMS, Hz', min: 0 }}
  series={[
    { name: 'Before', colour: 'before', style: 'bars', points: pointsOf('before') },
    { name: 'After', colour: 'accent', style: 'bars', points: pointsOf('after') },
  ]}
  hasKey
/>
