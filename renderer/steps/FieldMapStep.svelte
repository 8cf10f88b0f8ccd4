<script lang="ts">
  import Histogram from '../charts/Histogram.svelte';
  import Facts from '../controls/Facts.svelte';
  import Slider from '../controls/Slider.svelte';
  import { fixed, milliseconds } from '../format.ts';
  import type { OpenSession } from '../state/session.svelte.ts';
  import Viewer from '../viewer/Viewer.svelte';
  import StepFrame from './StepFrame.svelte';

  let { session }: { session: OpenSession } = $props();

  const map = $derived(session.view.results.fieldMap);
</script>

<StepFrame {session} title="Check the field map" warnings={map?.warnings}>
  {#snippet stage()}
    {#if map}<Viewer
        anatomy={map}
        fields={[{ title: 'Field', fieldHz: map.fieldHz }]}
        limitHz={map.limitHz}
      />{/if}
  {/snippet}

  {#snippet panel()}
    <p class="muted">
      The colours should change smoothly. A sharp edge from red to blue inside tissue is an unwrapping error.
    </p>
    {#if map && (session.isBusy || session.isCurrent('fieldMap'))}
      <Facts
        facts={[
          ['Series', map.id],
          ['Echo times', map.echoTimesS.length > 0 ? milliseconds(map.echoTimesS) : 'not known'],
          ['Measured voxels', map.measuredVoxels.toLocaleString('en')],
          ['Mean', `${fixed(map.statistics.meanHz, 1)} Hz`],
          ['SD', `${fixed(map.statistics.stdHz, 1)} Hz`],
          ['RMS', `${fixed(map.statistics.rmseHz, 1)} Hz`],
        ]}
      />
      <Histogram after={map.histogram} limitHz={map.limitHz} />
    {/if}
    <details open={session.failure?.step === 'fieldMap'}>
      <summary>Advanced</summary>
      <div class="stack">
        <Slider
          label="Signal threshold"
          unit="%"
          min={0}
          max={50}
          value={Math.round(100 * session.settings.fieldMap.threshold)}
          onchange={(percent) => session.change('fieldMap', { threshold: percent / 100 })}
        />
        <p class="hint">
          Darker voxels are not measured. They show without colour, and no shim is fitted to them.
        </p>
      </div>
    </details>
  {/snippet}
</StepFrame>
