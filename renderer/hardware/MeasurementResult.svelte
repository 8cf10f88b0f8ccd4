<script lang="ts">
  import type { StoredMeasurement } from '../../electron/contract/index.ts';
  import PlotChart from '../charts/PlotChart.svelte';
  import Notes from '../notices/Notes.svelte';
  import NoticeRow from '../notices/NoticeRow.svelte';
  import { fixed } from '../format.ts';
  import CalibrationTable from './CalibrationTable.svelte';
  import ChannelViewer from './ChannelViewer.svelte';

  let { result }: { result: StoredMeasurement } = $props();

  let channel = $derived(result.channels.findIndex(({ isDead }) => !isDead));

  const { drift, calibration, view } = $derived(result);
  const { currents, apparentCurrents } = $derived(result.channels[channel]);
</script>

{#each result.notices.filter(({ level }) => level !== 'note') as { code, level, message } (code + message)}<NoticeRow
    level={level === 'stop' ? level : 'check'}
    {code}
    {message}
  />{/each}
<Notes notices={result.notices} />
{#if calibration}
  <CalibrationTable
    caption="Each ideal field in each channel, as a share of the RMS that the channel should have"
    rows={calibration.responses.map(({ name, gain, shares }) => ({ name, gain, values: shares }))}
    notable={0.05}
  />
{/if}
<div class="fits">
  <table class="dense" aria-label="Fits">
    <thead>
      <tr>
        <th>Channel</th><th class="number">RMS, Hz per unit</th><th class="number">R²</th><th class="number">
          Residual, Hz
        </th>
      </tr>
    </thead>
    <tbody>
      {#each result.channels as { isDead, rmsHzPerUnit, rSquared, residualHz }, c (c)}
        {#if !isDead || !calibration}
          <tr class:after={c === channel}>
            <th scope="row">
              <label class="row">
                <input type="radio" bind:group={channel} value={c} />{view.channels[c].name}
              </label>
            </th>
            <td class="number">{isDead ? 'dead' : rmsHzPerUnit.toPrecision(3)}</td>
            <td class="number">{rSquared === undefined ? '' : fixed(rSquared, 4)}</td>
            <td class="number">{residualHz === undefined ? '' : fixed(residualHz, 2)}</td>
          </tr>
        {/if}
      {/each}
    </tbody>
  </table>
  <div class="stack">
    {#if currents.length > 0}
      <PlotChart
        plot={{
          yTitle: `Linearity of ${view.channels[channel].name}: the change that each map shows`,
          xTitle: 'Change that was set',
          curves: [
            { name: 'ideal', x: currents, y: currents, style: 'line' },
            { name: 'maps', x: currents, y: apparentCurrents, style: 'dots' },
          ],
        }}
      />
    {/if}
    {#if drift.hz.length > 1}
      <PlotChart
        plot={{
          yTitle: 'Drift of the frequency (Hz)',
          xTitle: 'Time (s)',
          curves: [{ name: 'drift', x: drift.timesS.map((timeS) => timeS - drift.timesS[0]), y: drift.hz }],
        }}
      />
    {/if}
  </div>
</div>
<ChannelViewer fields={view} bind:channel />

<style>
  .fits {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    align-items: start;
    gap: 2rem;
  }
  .after {
    color: var(--accent);
  }
</style>
