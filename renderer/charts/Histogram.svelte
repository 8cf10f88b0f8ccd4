<script lang="ts">
  import Chart, { type Series } from './Chart.svelte';

  interface Props {
    before?: readonly number[];
    after: readonly number[];
    low: number;
    high: number;
    /** What is counted, with its unit. */
    title: string;
  }

  let { before, after, low, high, title }: Props = $props();

  function seriesOf(name: string, colour: Series['colour'], counts: readonly number[]): Series {
    const total = counts.reduce((a, b) => a + b, 0) || 1;
    const points = counts.map((count, bin) => ({
      x: low + ((high - low) * (bin + 0.5)) / counts.length,
      y: (100 * count) / total,
    }));
    return { name, colour, style: 'steps', points };
  }
</script>

<Chart
  caption="Histogram"
  x={{ title, min: low, max: high }}
  y={{ title: 'Voxels, %', min: 0 }}
  series={before
    ? [seriesOf('Before', 'before', before), seriesOf('After', 'accent', after)]
    : [seriesOf('Voxels, %', 'accent', after)]}
  hasKey={before !== undefined}
/>
