<script lang="ts">
  import Histogram from '../charts/Histogram.svelte';
  import Facts from '../controls/Facts.svelte';
  import Segments from '../controls/Segments.svelte';
  import { fixed, milliseconds } from '../format.ts';
  import type { OpenSession } from '../state/session.svelte.ts';
  import { diverging, PHASE_SCALE, sequential } from '../viewer/colours.ts';
  import Viewer from '../viewer/Viewer.svelte';
  import FieldMapSettings from './FieldMapSettings.svelte';
  import StepFrame from './StepFrame.svelte';

  let { session }: { session: OpenSession } = $props();

  const HINTS = {
    Field:
      'The colours should change smoothly. A sharp edge from orange to blue inside tissue is an unwrapping error.',
    Phase: 'The phase difference as it was scanned. Each of its wraps should be gone from the field.',
    Noise: 'The standard deviation to expect of the field at each voxel.',
    Residual: 'How far the echoes lie from a straight line. Motion, flow and fat raise it.',
    Fat: 'The fat fraction. It should be high under the skin and low in muscle and organs. If not, water and fat are swapped.',
  };

  const map = $derived(session.view.results.fieldMap);
  let chosen = $state<keyof typeof HINTS>('Field');
  const layers = $derived(
    map
      ? (
          [
            { title: 'Field', volume: map.measuredHz, scale: diverging(session.fieldLimitHz) },
            { title: 'Phase', volume: map.wrappedPhaseDeg, scale: PHASE_SCALE },
            { title: 'Noise', volume: map.noiseHz, scale: sequential(map.noiseLimitHz, 'Hz') },
            {
              title: 'Residual',
              volume: map.echoTimesS.length > 2 ? map.residualRad : undefined,
              scale: sequential(map.residualLimitRad, 'rad'),
            },
            { title: 'Fat', volume: map.fatFraction, scale: sequential(1, '') },
          ] as const
        ).flatMap(({ volume, ...layer }) => (volume ? { volume, ...layer } : []))
      : [],
  );
  const shown = $derived(layers.find(({ title }) => title === chosen) ?? layers.at(0));
  const title = $derived(shown?.title ?? 'Field');
  /** Once there is a mask, the colour range is that of the field in it. */
  const mask = $derived(
    session.isCurrent('mask') && session.settings.mask.image === undefined
      ? session.view.results.mask?.weights
      : undefined,
  );
</script>

<StepFrame {session} title="Check the field map">
  {#snippet stage()}
    {#if map && shown}
      <Viewer
        anatomy={map}
        fields={[{ title, volume: shown.volume }]}
        scale={shown.scale}
        {mask}
        faults={map.unreliable}
        numbered={{ grid: map.magnitude, sidecar: map.sidecar }}
      />
    {/if}
  {/snippet}

  {#snippet panel()}
    {#if map && (session.isBusy || session.isCurrent('fieldMap'))}
      <Segments
        label="Show"
        value={title}
        options={layers.map((layer) => [layer.title, layer.title])}
        onchange={(choice) => (chosen = choice)}
      />
      <p class="hint">{HINTS[title]} Unreliable voxels have a pink outline.</p>
      <Facts
        facts={[
          ['Series', map.id],
          ['Echo times', map.echoTimesS.length > 0 ? milliseconds(map.echoTimesS) : 'not known'],
          ...(map.frames ? [['Time points', String(map.frames.length)] as const] : []),
          ['Measured voxels', map.measuredVoxels.toLocaleString('en')],
          [
            session.view.settings.fieldMap.keepUnreliable ? 'Unreliable, kept' : 'Unreliable, left out',
            map.unreliableVoxels.toLocaleString('en'),
          ],
          ['Mean', `${fixed(map.statistics.meanHz, 1)} Hz`],
          ['SD', `${fixed(map.statistics.stdHz, 1)} Hz`],
          ['RMS', `${fixed(map.statistics.rmseHz, 1)} Hz`],
        ]}
      />
      <Histogram after={map.histogram} low={-map.limitHz} high={map.limitHz} title="Field, Hz" />
    {/if}
    <FieldMapSettings {session} />
  {/snippet}
</StepFrame>
