<script lang="ts">
  import Segments from '../../controls/Segments.svelte';
  import FigureTable from '../../results/FigureTable.svelte';
  import Headline from '../../results/Headline.svelte';
  import { figuresOf, leadOf } from '../../results/headline.ts';
  import ResultStage from '../../results/ResultStage.svelte';
  import { diverging, grey, sequential } from '../../viewer/colours.ts';
  import Viewer from '../../viewer/Viewer.svelte';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { holdBack } from '../../state/unresolved.ts';
  import Compare from './Compare.svelte';
  import FitSettings from './FitSettings.svelte';
  import HardwareSettings from './HardwareSettings.svelte';
  import RealtimeSettings from './RealtimeSettings.svelte';
  import RealtimeStage from './RealtimeStage.svelte';
  import ShimCharts from './ShimCharts.svelte';
  import SliceSettings from './SliceSettings.svelte';
  import TryValues from './TryValues.svelte';
  import StepFrame from '../StepFrame.svelte';

  let { session }: { session: OpenSession } = $props();

  const map = $derived(session.view.results.fieldMap);
  const shim = $derived(session.view.results.shim);
  const obstacle = $derived(
    shim?.brokenLimits.length
      ? `Outside the limits, so it cannot be exported: ${shim.brokenLimits.join('; ')}. Choose "Within the limits" under Advanced.`
      : undefined,
  );
  let isComparing = $state(false);

  let chosen = $state('Field');
  const layers = $derived.by(() => {
    if (!map || !shim) return [];
    const { signalLoss, distortion } = shim;
    const all = [
      { title: 'Field', volumes: [map.fieldHz, shim.predictedHz], scale: diverging(session.fieldLimitHz) },
    ];
    if (signalLoss)
      all.push({
        title: 'Signal loss',
        volumes: [signalLoss.before.map, signalLoss.after.map],
        scale: sequential(1, ''),
      });
    if (!distortion) return all;
    const { before, after } = distortion;
    all.push({
      title: 'Shift',
      volumes: [before.mm, after.mm],
      scale: { ...diverging(Math.ceil(3 * before.rmsMm)), unit: 'mm' },
    });
    if (before.image && after.image)
      all.push({ title: 'EPI', volumes: [before.image, after.image], scale: grey(map.whiteLevel) });
    return all;
  });
  const shown = $derived(layers.find(({ title }) => title === chosen) ?? layers.at(0));
</script>

<StepFrame {session} title="Check the predicted shim" {obstacle}>
  {#snippet stage()}
    {#if map && shim && session.view.current.includes('fieldMap') && shim.mask.shape.join() === map.fieldHz.shape.join()}
      {#if shim.realtime && shim.breathing}<RealtimeStage
          {session}
          {map}
          {shim}
          realtime={shim.realtime}
          breathing={shim.breathing}
        />{:else if shown}
        <ResultStage>
          {#snippet headline()}<Headline figure={leadOf(shim)} />{/snippet}
          {#snippet maps()}
            <Viewer
              anatomy={map}
              fields={shown.volumes.map((volume, n) => ({ title: n === 0 ? 'Before' : 'After', volume }))}
              scale={shown.scale}
              mask={shim.mask}
              numbered={shim.target}
              isTarget={session.view.settings.shim.target !== undefined}
            />
          {/snippet}
          {#snippet table()}<FigureTable figures={figuresOf(shim)} />{/snippet}
          {#snippet charts()}<ShimCharts {shim} isStopped={session.isStopped} />{/snippet}
        </ResultStage>{/if}
    {/if}
  {/snippet}

  {#snippet panel()}
    {#if shown && layers.length > 1 && !shim?.realtime}
      <Segments
        label="Show"
        value={shown.title}
        options={layers.map(({ title }) => [title, title])}
        onchange={(title) => (chosen = title)}
      />
    {/if}
    {#if map?.frames || session.settings.shim.realtime}<RealtimeSettings {session} />{/if}
    <button
      disabled={!session.isCurrent('mask') || session.isBusy}
      onclickcapture={holdBack}
      onclick={() => (isComparing = true)}
    >
      Compare strategies…
    </button>
    <SliceSettings {session} />
    <HardwareSettings {session} />
    <TryValues {session} />
    <FitSettings {session} />
  {/snippet}
</StepFrame>
{#if isComparing}<Compare {session} onclose={() => (isComparing = false)} />{/if}
