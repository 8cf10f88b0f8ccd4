<script lang="ts">
  import { diverging } from '../../viewer/colours.ts';
  import Viewer from '../../viewer/Viewer.svelte';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { holdBack } from '../../state/unresolved.ts';
  import Compare from './Compare.svelte';
  import FitSettings from './FitSettings.svelte';
  import HardwareSettings from './HardwareSettings.svelte';
  import RealtimeSettings from './RealtimeSettings.svelte';
  import RealtimeStage from './RealtimeStage.svelte';
  import ShimFigures from './ShimFigures.svelte';
  import SliceSettings from './SliceSettings.svelte';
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
</script>

<StepFrame {session} title="Check the predicted shim" {obstacle}>
  {#snippet stage()}
    {#if map && shim && session.view.current.includes('fieldMap') && shim.mask.shape.join() === map.fieldHz.shape.join()}
      {#if shim.realtime && shim.breathing}<RealtimeStage
          {map}
          isStopped={session.isStopped}
          {shim}
          realtime={shim.realtime}
          breathing={shim.breathing}
        />{:else}
        <div class="stage">
          <Viewer
            anatomy={map}
            fields={[
              { title: 'Before', volume: map.fieldHz },
              { title: 'After', volume: shim.predictedHz },
            ]}
            scale={diverging(shim.limitHz)}
            mask={shim.mask}
          />
          <ShimFigures {shim} isStopped={session.isStopped} />
        </div>{/if}
    {/if}
  {/snippet}

  {#snippet panel()}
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
    <FitSettings {session} />
  {/snippet}
</StepFrame>
{#if isComparing}<Compare {session} onclose={() => (isComparing = false)} />{/if}

<style>
  .stage {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
  }
</style>
