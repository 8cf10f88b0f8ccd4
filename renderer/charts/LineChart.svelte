<!-- @component The predicted water line, before and after the shim. -->
<script lang="ts">
  import type { StoredResults } from '../../electron/contract/index.ts';
  import Chart, { type Point } from './Chart.svelte';

  let { line }: { line: NonNullable<NonNullable<StoredResults['shim']>['line']> } = $props();

  const pointsOf = (heights: readonly number[]): Point[] =>
    heights.map((height, n) => ({ x: line.frequenciesHz[n], y: 100 * height }));
</script>

<Chart
  caption="Water line"
  x={{ title: 'Frequency, Hz' }}
  y={{ title: '% of ideal', min: 0 }}
  series={[
    { name: 'Before', colour: 'before', style: 'line', points: pointsOf(line.heights.before) },
    { name: 'After', colour: 'accent', style: 'line', points: pointsOf(line.heights.after) },
  ]}
  hasKey
/>
