<script lang="ts">
  import type { StoredResults } from '../../../electron/contract/index.ts';
  import PlotChart from '../../charts/PlotChart.svelte';
  import { fixed } from '../../format.ts';
  import Headline from '../../results/Headline.svelte';
  import { toneOf } from '../../results/headline.ts';
  import ResultStage from '../../results/ResultStage.svelte';
  import { diverging } from '../../viewer/colours.ts';
  import Viewer from '../../viewer/Viewer.svelte';
  import ChannelTable from './ChannelTable.svelte';

  type Results = Required<StoredResults>;
  let {
    map,
    shim,
    verification,
    limitHz,
  }: { map: Results['fieldMap']; limitHz: number } & Pick<Results, 'shim' | 'verification'> = $props();

  const ROWS = [
    ['SD', 'stdHz'],
    ['RMS', 'rmseHz'],
    ['Mean', 'meanHz'],
  ] as const;
  const { before, predicted, measured } = $derived(verification.statistics);
</script>

<ResultStage sideRem={28}>
  {#snippet headline()}<Headline
      when="measured"
      figure={{ name: 'SD', unit: 'Hz', before: before.stdHz, after: measured.stdHz, decimals: 1 }}
    />{/snippet}
  {#snippet maps()}
    <Viewer
      anatomy={map}
      fields={[
        { title: 'Predicted', volume: verification.expectedHz ?? shim.predictedHz },
        { title: 'Measured', volume: verification.measuredHz },
        { title: 'Difference', volume: verification.differenceHz },
      ]}
      scale={diverging(limitHz)}
      mask={shim.mask}
      numbered={shim.target}
    />{/snippet}
  {#snippet table()}{#if verification.channels.length > 0}<ChannelTable
        channels={verification.channels}
      />{/if}{/snippet}
  {#snippet charts()}<table class="dense">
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
            {#each [before, predicted, measured] as figures, column (column)}<td
                class="number {column === 2
                  ? toneOf({ before: before[key], after: measured[key], decimals: 1 })
                  : ''}"
              >
                {fixed(figures[key], 1)}
              </td>{/each}
          </tr>
        {/each}
      </tbody>
    </table>
    <PlotChart plot={verification.plot} />{/snippet}
</ResultStage>

<style>
  table {
    align-self: start;
    font-size: 0.93rem;
  }
</style>
