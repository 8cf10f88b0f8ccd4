<script lang="ts">
  import Histogram from '../charts/Histogram.svelte';
  import Facts from '../controls/Facts.svelte';
  import Segments from '../controls/Segments.svelte';
  import { fixed, milliseconds } from '../format.ts';
  import type { OpenSession } from '../state/session.svelte.ts';
  import { diverging, sequential } from '../viewer/colours.ts';
  import Viewer from '../viewer/Viewer.svelte';
  import FieldMapSettings from './FieldMapSettings.svelte';
  import StepFrame from './StepFrame.svelte';

  let { session }: { session: OpenSession } = $props();

  const HINTS = {
    Field:
      'The colours should change smoothly. A sharp edge from red to blue inside tissue is an unwrapping error.',
    Noise: 'The standard deviation to expect of the field at each voxel.',
    Residual: 'How far the echoes lie from a straight line. Motion, flow and fat raise it.',
    Fat: 'The fat fraction. It should be high under the skin and low in muscle and organs. If not, water and fat are swapped.',
  };

  const map = $derived(session.view.results.fieldMap);
  const choices = $derived(
    (['Field', 'Noise', 'Residual', 'Fat'] as const).slice(
      0,
      map?.fatFraction ? 4 : (map?.echoTimesS.length ?? 0) > 2 ? 3 : 2,
    ),
  );
  let chosen = $state<keyof typeof HINTS>('Field');
  const title = $derived(choices.includes(chosen) ? chosen : 'Field');
  const shown = $derived(
    map &&
      {
        Field: { volume: map.measuredHz, scale: diverging(map.limitHz) },
        Noise: { volume: map.noiseHz, scale: sequential(map.noiseLimitHz, 'Hz') },
        Residual: { volume: map.residualRad, scale: sequential(map.residualLimitRad, 'rad') },
        Fat: { volume: map.fatFraction ?? map.noiseHz, scale: sequential(1, '') },
      }[title],
  );
</script>

<StepFrame {session} title="Check the field map">
  {#snippet stage()}
    {#if map && shown}
      <Viewer
        anatomy={map}
        fields={[{ title, volume: shown.volume }]}
        scale={shown.scale}
        mask={map.unreliable}
        maskWarns
      />
    {/if}
  {/snippet}

  {#snippet panel()}
    {#if map && (session.isBusy || session.isCurrent('fieldMap'))}
      <Segments
        label="Show"
        value={title}
        options={choices.map((choice) => [choice, choice])}
        onchange={(choice) => (chosen = choice)}
      />
      <p class="hint">{HINTS[title]} Unreliable voxels have a yellow outline.</p>
      <Facts
        facts={[
          ['Series', map.id],
          ['Echo times', map.echoTimesS.length > 0 ? milliseconds(map.echoTimesS) : 'not known'],
          ...(map.frames ? [['Time points, averaged here', String(map.frames.length)] as const] : []),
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
      <Histogram after={map.histogram} low={-map.limitHz} high={map.limitHz} unit="Hz" />
    {/if}
    <FieldMapSettings {session} />
  {/snippet}
</StepFrame>
