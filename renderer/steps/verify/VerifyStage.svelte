<script lang="ts">
  import type { StoredResults } from '../../../electron/contract/index.ts';
  import PlotChart from '../../charts/PlotChart.svelte';
  import { fixed } from '../../format.ts';
  import { diverging } from '../../viewer/colours.ts';
  import Viewer from '../../viewer/Viewer.svelte';
  import ChannelTable from './ChannelTable.svelte';

  type Results = Required<StoredResults>;
  let { map, shim, verification }: { map: Results['fieldMap'] } & Pick<Results, 'shim' | 'verification'> =
    $props();

  const ROWS = [
    ['SD', 'stdHz'],
    ['RMS', 'rmseHz'],
    ['Mean', 'meanHz'],
  ] as const;
  const { before, predicted, measured } = $derived(verification.statistics);
</script>

<div class="verification">
  <Viewer
    anatomy={map}
    fields={[
      { title: 'Predicted', volume: verification.expectedHz ?? shim.predictedHz },
      { title: 'Measured', volume: verification.measuredHz },
      { title: 'Difference', volume: verification.differenceHz },
    ]}
    scale={diverging(shim.limitHz)}
    mask={shim.mask}
  />
  <section aria-label="Result">
    <div class="stack">
      <table class="dense">
        <thead>
          <tr>
            <th>In the mask, Hz</th>{#each ['Before', 'Predicted', 'Measured'] as title (title)}<th
                class="number"
              >
                {title}
              </th>{/each}
          </tr>
        </thead>
        <tbody>
          {#each ROWS as [title, key] (key)}
            <tr>
              <th scope="row">{title}</th>
              {#each [before, predicted, measured] as figures, column (column)}<td class="number">
                  {fixed(figures[key], 1)}
                </td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
      <PlotChart plot={verification.plot} />
    </div>
    {#if verification.channels.length > 0}<ChannelTable channels={verification.channels} />{/if}
  </section>
</div>

<style>
  .verification {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
  }
  section {
    display: grid;
    grid-template-columns: 24rem minmax(0, 1fr);
    align-items: start;
    gap: 1.5rem;
    padding: 0.7rem 1rem;
    border-top: 1px solid var(--line);
  }
  .stack {
    gap: 0.3rem;
  }
  td:last-child {
    color: var(--accent);
    font-weight: 600;
  }
</style>
