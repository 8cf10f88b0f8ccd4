<script lang="ts">
  import type { StoredResults } from '../../../electron/contract/index.ts';
  import Histogram from '../../charts/Histogram.svelte';
  import LimitUse from '../../charts/LimitUse.svelte';
  import SliceChart from '../../charts/SliceChart.svelte';
  import { fixed } from '../../format.ts';

  let { shim, isStopped }: { shim: NonNullable<StoredResults['shim']>; isStopped: boolean } = $props();

  const ROWS = [
    ['SD', 'stdHz'],
    ['RMS', 'rmseHz'],
    ['Mean', 'meanHz'],
  ] as const;

  const isSliceWise = $derived(shim.groups.length > 1);
</script>

<section aria-label="Result">
  <table>
    <thead><tr><th>In the mask</th><th class="number">Before</th><th class="number">After</th></tr></thead>
    <tbody>
      {#each ROWS as [title, key] (key)}
        <tr>
          <th scope="row">{title} <small>Hz</small></th>
          <td class="number">{fixed(shim.before[key], 1)}</td>
          <td class="number after">{fixed(shim.after[key], 1)}</td>
        </tr>
      {/each}
      {#if shim.signalLoss}
        <tr>
          <th scope="row">Loss <small>%</small></th>
          <td class="number">{fixed(100 * shim.signalLoss.before.mean, 1)}</td>
          <td class="number after">{fixed(100 * shim.signalLoss.after.mean, 1)}</td>
        </tr>
      {/if}
    </tbody>
  </table>
  <Histogram {...shim.histograms} low={-shim.limitHz} high={shim.limitHz} unit="Hz" />
  {#if isSliceWise}
    <SliceChart groups={shim.groups} outcomes={shim.perGroup} />
  {/if}
  <div class:wide={isSliceWise}>
    <LimitUse {isStopped} tables={shim.tables} height={isSliceWise ? 64 : 120} />
  </div>
</section>

<style>
  section {
    display: grid;
    grid-template-columns: 16rem repeat(2, minmax(0, 1fr));
    gap: 0.6rem 1.5rem;
    padding: 0.7rem 1rem;
    border-top: 1px solid var(--line);
  }
  th,
  td {
    padding: 0.35rem 0.4rem;
  }
  tbody {
    font-size: 1.3rem;
  }
  small {
    color: var(--muted);
    font-size: 0.87rem;
    font-weight: 400;
  }
  .after {
    color: var(--accent);
    font-weight: 600;
  }
  .wide {
    grid-column: 1 / -1;
  }
</style>
