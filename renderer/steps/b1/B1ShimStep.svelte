<script lang="ts">
  import type { Settings } from '../../../electron/contract/index.ts';
  import Histogram from '../../charts/Histogram.svelte';
  import SarBars from '../../charts/SarBars.svelte';
  import WeightPlot from '../../charts/WeightPlot.svelte';
  import Checkbox from '../../controls/Checkbox.svelte';
  import FileButton from '../../controls/FileButton.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import { fixed } from '../../format.ts';
  import Headline from '../../results/Headline.svelte';
  import { leadOf } from '../../results/headline.ts';
  import ResultStage from '../../results/ResultStage.svelte';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { sequential } from '../../viewer/colours.ts';
  import Viewer from '../../viewer/Viewer.svelte';
  import StepFrame from '../StepFrame.svelte';

  let { session }: { session: OpenSession } = $props();

  const ALGORITHMS = [
    [1, 'Minimum CV'],
    [2, 'Match the target'],
    [3, 'SAR efficiency'],
    [4, 'Phase only'],
  ] as const;

  const { b1Map: map, b1Shim: shim, import: study } = $derived(session.view.results);
  const settings = $derived(session.settings.shim.b1);
  const sarFile = $derived(settings.sarFile === undefined ? study?.sarFile : settings.sarFile);

  function change(part: Partial<Settings['shim']['b1']>): void {
    session.change('shim', { b1: { ...settings, ...part } });
  }
</script>

{#snippet figures({ cv, mean, min }: { cv: number; mean: number; min: number })}
  <td class="number">{fixed(100 * cv, 1)}</td>
  <td class="number">{fixed(mean, 1)}</td>
  <td class="number">{fixed(min / mean, 2)}</td>
{/snippet}

<StepFrame {session} title="Check the predicted B1+">
  {#snippet stage()}
    {#if map && shim && shim.region.shape.join() === map.field.shape.join()}
      <ResultStage>
        {#snippet headline()}<Headline figure={leadOf(shim)} />{/snippet}
        {#snippet maps()}
          <Viewer
            anatomy={map}
            fields={[
              { title: 'Before', volume: shim.before.magnitude },
              { title: 'After', volume: shim.after.magnitude },
            ]}
            scale={sequential(shim.limit, 'nT/V')}
            mask={shim.region}
            opacity={0.9}
          />{/snippet}
        {#snippet table()}
          <table>
            <thead>
              <tr>
                <th>In the mask</th>
                {#each ['CV, %', 'Mean, nT/V', 'Min / mean', ...(shim.sar ? ['SAR, ×'] : [])] as title (title)}<th
                    class="number"
                  >
                    {title}
                  </th>{/each}
              </tr>
            </thead>
            <tbody>
              <tr class="muted">
                <th scope="row">Equal weights</th>{@render figures(shim.before)}
              </tr>
              {#each ALGORITHMS as [algorithm, title] (algorithm)}
                {@const row = shim.comparison[algorithm - 1]}
                <tr class:chosen={algorithm === shim.algorithm}>
                  <th scope="row">{title}</th>
                  {#if row}
                    {@render figures(row)}
                    {#if row.sar}<td class="number">
                        {fixed(
                          Math.max(
                            ...row.sar.flatMap(({ value, phaseOnly, limit }) =>
                              limit ? value / phaseOnly : [],
                            ),
                          ),
                          2,
                        )}
                      </td>{/if}
                  {:else}
                    <td class="number muted" colspan="4">
                      needs {algorithm === 2 ? 'a target' : 'a SAR file'}
                    </td>
                  {/if}
                </tr>
              {/each}
            </tbody>
          </table>{/snippet}
        {#snippet charts()}
          {#if session.isStopped}<p class="hint">
              The weights are held back while a stop stands.
            </p>{:else}<WeightPlot weights={shim.weights} size={150} />{/if}
          <Histogram {...shim.histograms} low={0} high={shim.limit} title="B1+, nT/V" />{/snippet}
      </ResultStage>
    {/if}
  {/snippet}

  {#snippet panel()}
    <fieldset class="field">
      <legend>Algorithm</legend>
      {#each ALGORITHMS as [algorithm, title] (algorithm)}
        <label class="row">
          <input
            type="radio"
            name="algorithm"
            checked={algorithm === settings.algorithm}
            onchange={() => change({ algorithm })}
          />{title}
        </label>
      {/each}
    </fieldset>
    <NumberField
      label="Target"
      unit="nT/V"
      optional
      value={settings.target}
      positive
      usual={[1, 200]}
      onchange={(target) => change({ target: target ?? undefined })}
    />
    {#if sarFile}
      <div class="row file">
        <span>{sarFile.name}</span>
        <button aria-label="Remove the SAR file" onclick={() => change({ sarFile: null })}>×</button>
      </div>
      <NumberField
        label="SAR limit (× phase-only shim)"
        unit="×"
        hidesUnit
        value={settings.sarFactor}
        min={1}
        usual={[1, 5]}
        step={0.1}
        onchange={(sarFactor) => change({ sarFactor })}
      />
      <Checkbox
        label="Apply the limit to tissue SAR too"
        checked={settings.holdsTissue}
        onchange={(holdsTissue) => change({ holdsTissue })}
      />
    {:else}
      <FileButton
        label="Load SarDataUser.mat…"
        accept=".mat"
        onchoose={([chosen]) => session.attach(chosen, (file) => change({ sarFile: file }))}
      />
    {/if}
    {#if shim?.sar && (session.isBusy || session.isCurrent('shim'))}<SarBars readings={shim.sar} />{/if}
  {/snippet}
</StepFrame>

<style>
  thead th {
    width: 3rem;
    font-size: 0.8rem;
    vertical-align: bottom;
    white-space: normal;
  }
  table {
    font-size: 0.87rem;
  }
  tbody th {
    white-space: nowrap;
    font-weight: inherit;
  }
  .chosen {
    color: var(--accent);
    font-weight: 600;
  }
  .file span {
    flex: 1;
    overflow-wrap: anywhere;
  }
</style>
