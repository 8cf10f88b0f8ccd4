<!-- @component The maps and charts of a shim that follows the breath. -->
<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import type { StoredResults } from '../../../electron/contract/index.ts';
  import LimitUse from '../../charts/LimitUse.svelte';
  import PlotChart from '../../charts/PlotChart.svelte';
  import Segments from '../../controls/Segments.svelte';
  import { fixed } from '../../format.ts';
  import FigureTable from '../../results/FigureTable.svelte';
  import Headline from '../../results/Headline.svelte';
  import { figuresOf, leadOf, toneOf } from '../../results/headline.ts';
  import ResultStage from '../../results/ResultStage.svelte';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { diverging, sequential } from '../../viewer/colours.ts';
  import Viewer from '../../viewer/Viewer.svelte';
  import ShimCharts from './ShimCharts.svelte';

  type Shim = NonNullable<StoredResults['shim']>;

  interface Props {
    map: NonNullable<StoredResults['fieldMap']>;
    shim: Shim;
    realtime: NonNullable<Shim['realtime']>;
    breathing: NonNullable<Shim['breathing']>;
    session: OpenSession;
  }

  let { map, shim, realtime, breathing, session }: Props = $props();

  const VIEWS = ['Respiratory map', 'Static field', 'Temporal SD', 'R²', 'Over time'] as const;
  const KINDS = ['unshimmed', 'static', 'realtime'] as const;

  let view = $state<(typeof VIEWS)[number]>('Respiratory map');
  let chosenFrame = $state(0);

  const { isStopped, fieldLimitHz } = $derived(session);
  const { respiratory, series } = $derived(realtime);
  const frame = $derived(Math.min(chosenFrame, series.frames.length - 1));
  const middleSlice = $derived(realtime.timesMs.length >> 1);
  const frameS = $derived(
    (realtime.timesMs[middleSlice][frame] - Math.min(...realtime.timesMs.flat())) / 1000,
  );

  const shown = $derived.by((): Pick<ComponentProps<typeof Viewer>, 'fields' | 'scale' | 'mask'> => {
    const [before, after, scale] = {
      'Respiratory map': [
        respiratory.fieldHz,
        respiratory.predictedHz,
        diverging(breathing.limitHz),
      ] as const,
      'Static field': [realtime.staticHz, shim.predictedHz, diverging(fieldLimitHz)] as const,
      'Temporal SD': [
        series.unshimmed.sdHz,
        series.realtime.sdHz,
        sequential(breathing.sdLimitHz, 'Hz'),
      ] as const,
      'R²': [realtime.rSquared, undefined, sequential(1, '')] as const,
      'Over time': [
        map.frames?.[frame] ?? map.fieldHz,
        series.frames[frame],
        diverging(fieldLimitHz),
      ] as const,
    }[view];
    return {
      fields: after
        ? [
            { title: 'Before', volume: before },
            { title: 'After', volume: after },
          ]
        : [{ title: 'R²', volume: before }],
      scale,
      mask: view === 'Static field' || view === 'Over time' ? shim.mask : respiratory.mask,
    };
  });
  const rows = $derived([
    ['Temporal SD', KINDS.map((kind) => series[kind].meanSdHz)],
    [
      'Respiratory RMS',
      KINDS.map((kind) => respiratory.pooledRmsHz[kind === 'realtime' ? 'after' : 'before']),
    ],
    ['RMS over time', KINDS.map((kind) => series[kind].rmsHz)],
  ] as const);
</script>

<ResultStage>
  {#snippet headline()}<Headline figure={view === 'Static field' ? figuresOf(shim)[0] : leadOf(shim)} />
    <div class="row bar">
      <Segments
        label="Show"
        value={view}
        options={VIEWS.map((name) => [name, name])}
        onchange={(name) => (view = name)}
      />
      <label class="field time">
        <span>
          Time point {frame + 1} of {series.frames.length}, pressure {fixed(
            realtime.pressures[middleSlice][frame],
            0,
          )}
        </span>
        <input
          type="range"
          min="0"
          max={series.frames.length - 1}
          bind:value={chosenFrame}
          oninput={() => (view = 'Over time')}
        />
      </label>
    </div>
  {/snippet}
  {#snippet maps()}<Viewer
      anatomy={map}
      {...shown}
      numbered={shim.target}
      isTarget={session.view.settings.shim.target !== undefined}
    />{/snippet}
  {#snippet table()}
    {#if view === 'Static field'}<FigureTable figures={figuresOf(shim)} />{:else}<table>
        <thead>
          <tr>
            <th>Hz</th>{#each ['Unshimmed', 'Static', 'Real time'] as title (title)}<th class="number">
                {title}
              </th>{/each}
          </tr>
        </thead>
        <tbody>
          {#each rows as [title, values] (title)}
            <tr>
              <th scope="row">{title}</th>
              {#each values as hz, n (n)}<td
                  class="number {n > 0 ? toneOf({ before: values[0], after: hz, decimals: 2 }) : ''}"
                >
                  {fixed(hz, 2)}
                </td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>{/if}
  {/snippet}
  {#snippet charts()}
    {#if view === 'Static field'}<ShimCharts {shim} {isStopped} />{:else}
      <PlotChart plot={breathing.plots.trace} cursor={view === 'Over time' ? frameS : undefined} />
      <PlotChart plot={breathing.plots.response} />
      <LimitUse {isStopped} tables={breathing.extremes} caption="Values at the lowest and highest pressure" />
      {#if breathing.plots.search}<PlotChart plot={breathing.plots.search} />{/if}
    {/if}
  {/snippet}
</ResultStage>

<style>
  .bar {
    flex-wrap: wrap;
    align-items: start;
    gap: 0.2rem 1.2rem;
    margin-top: 0.2rem;
    font-size: 0.87rem;
  }
  .bar > :global(fieldset) {
    flex: 2 1 auto;
  }
  .time {
    flex: 1 0 12rem;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
  table {
    font-size: 0.87rem;
  }
  tbody th {
    white-space: nowrap;
    font-weight: 400;
  }
</style>
