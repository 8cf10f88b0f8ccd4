<!-- @component The maps and charts of a shim that follows the breath. -->
<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import type { StoredResults } from '../../../electron/contract/index.ts';
  import LimitUse from '../../charts/LimitUse.svelte';
  import PlotChart from '../../charts/PlotChart.svelte';
  import Segments from '../../controls/Segments.svelte';
  import { fixed } from '../../format.ts';
  import { diverging, sequential } from '../../viewer/colours.ts';
  import Viewer from '../../viewer/Viewer.svelte';
  import ShimFigures from './ShimFigures.svelte';

  type Shim = NonNullable<StoredResults['shim']>;

  interface Props {
    map: NonNullable<StoredResults['fieldMap']>;
    shim: Shim;
    realtime: NonNullable<Shim['realtime']>;
    breathing: NonNullable<Shim['breathing']>;
    isStopped: boolean;
  }

  let { map, shim, realtime, breathing, isStopped }: Props = $props();

  const VIEWS = ['Respiratory map', 'Static field', 'Temporal SD', 'R²', 'Over time'] as const;
  const KINDS = ['unshimmed', 'static', 'realtime'] as const;

  let view = $state<(typeof VIEWS)[number]>('Respiratory map');
  let chosenFrame = $state(0);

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
      'Static field': [realtime.staticHz, shim.predictedHz, diverging(shim.limitHz)] as const,
      'Temporal SD': [
        series.unshimmed.sdHz,
        series.realtime.sdHz,
        sequential(breathing.sdLimitHz, 'Hz'),
      ] as const,
      'R²': [realtime.rSquared, undefined, sequential(1, '')] as const,
      'Over time': [
        map.frames?.[frame] ?? map.fieldHz,
        series.frames[frame],
        diverging(shim.limitHz),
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

<div class="stage">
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
  {#key shown.fields.length}<Viewer anatomy={map} {...shown} />{/key}
  {#if view === 'Static field'}
    <ShimFigures {shim} {isStopped} />
  {:else}
    <section aria-label="Result">
      <table>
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
              {#each values as hz, n (n)}<td class="number">{fixed(hz, 2)}</td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
      <div class="wide">
        <PlotChart
          plot={breathing.plots.trace}
          height={84}
          cursor={view === 'Over time' ? frameS : undefined}
        />
      </div>
      <LimitUse
        {isStopped}
        tables={breathing.extremes}
        height={84}
        caption="Values at pressures 0 and 4095, between their limits"
      />
      <PlotChart plot={breathing.plots.response} height={84} />
      {#if breathing.plots.search}<PlotChart plot={breathing.plots.search} height={84} />{/if}
    </section>
  {/if}
</div>

<style>
  .stage {
    display: grid;
    grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
  }
  .bar {
    align-items: start;
    gap: 1.5rem;
    padding: 0.4rem 1rem 0.6rem;
  }
  .bar > :global(fieldset) {
    flex: 2;
  }
  .time {
    flex: 1;
    font-variant-numeric: tabular-nums;
  }
  section {
    display: grid;
    grid-template-columns: 24rem repeat(2, minmax(0, 1fr));
    gap: 0.6rem 1.2rem;
    padding: 0.7rem 1rem;
    border-top: 1px solid var(--line);
  }
  .wide {
    grid-column: span 2;
  }
  th,
  td {
    padding: 0.25rem 0.4rem;
  }
  td:last-child {
    color: var(--accent);
    font-weight: 600;
  }
</style>
