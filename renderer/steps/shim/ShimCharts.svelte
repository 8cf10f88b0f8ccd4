<script lang="ts">
  import type { StoredResults } from '../../../electron/contract/index.ts';
  import Histogram from '../../charts/Histogram.svelte';
  import LimitUse from '../../charts/LimitUse.svelte';
  import LineChart from '../../charts/LineChart.svelte';
  import SliceChart from '../../charts/SliceChart.svelte';
  import { sliceNumbers } from '../../viewer/slice-numbers.ts';

  let { shim, isStopped }: { shim: NonNullable<StoredResults['shim']>; isStopped: boolean } = $props();
</script>

{#if shim.line}<LineChart line={shim.line} />{/if}
{#if !shim.line?.isCompact}
  <Histogram {...shim.histograms} low={-shim.limitHz} high={shim.limitHz} title="Field, Hz" />
{/if}
{#if shim.groups.length > 1}
  <SliceChart
    groups={shim.groups.map((slices) => sliceNumbers(shim.target, slices))}
    outcomes={shim.perGroup}
  />
{/if}
<LimitUse {isStopped} tables={shim.tables} />
