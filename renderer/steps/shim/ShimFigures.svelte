<script lang="ts">
  import type { StoredResults } from '../../../electron/contract/index.ts';
  import Histogram from '../../charts/Histogram.svelte';
  import LimitUse from '../../charts/LimitUse.svelte';
  import LineChart from '../../charts/LineChart.svelte';
  import SliceChart from '../../charts/SliceChart.svelte';
  import { fixed } from '../../format.ts';

  let { shim, isStopped }: { shim: NonNullable<StoredResults['shim']>; isStopped: boolean } = $props();

  /** What the scan is for comes first, and the field around the mask last. */
  const rows = $derived.by(() => {
    const own = shim.figures ?? [];
    const ofPurpose = shim.surroundings ? own.slice(0, -1) : own;
    const plain = (
      [
        ['SD', 'stdHz'],
        ['RMS', 'rmseHz'],
        ['Mean', 'meanHz'],
      ] as const
    ).map(([name, key]) => ({
      name,
      unit: 'Hz',
      before: shim.before[key],
      after: shim.after[key],
      decimals: 1,
    }));
    return [...ofPurpose, ...plain, ...own.slice(ofPurpose.length)];
  });

  const isSliceWise = $derived(shim.groups.length > 1);
</script>

<section aria-label="Result">
  <table>
    <thead><tr><th>In the mask</th><th class="number">Before</th><th class="number">After</th></tr></thead>
    <tbody>
      {#each rows as { name, unit, before, after, decimals }, index (name)}
        <tr class:lead={index === 0}>
          <th scope="row">{name} <small>{unit}</small></th>
          <td class="number">{fixed(before, decimals)}</td>
          <td class="number after">{fixed(after, decimals)}</td>
        </tr>
      {/each}
    </tbody>
  </table>
  {#if shim.line}<LineChart line={shim.line} />{:else}<Histogram
      {...shim.histograms}
      low={-shim.limitHz}
      high={shim.limitHz}
      unit="Hz"
    />{/if}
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
    grid-template-columns: auto repeat(2, minmax(0, 1fr));
    gap: 0.6rem 1.5rem;
    padding: 0.7rem 1rem;
    border-top: 1px solid var(--line);
  }
  th,
  td {
    padding: 0.1rem 0.4rem;
    white-space: nowrap;
  }
  .lead {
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
