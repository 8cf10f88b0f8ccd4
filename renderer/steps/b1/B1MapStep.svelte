<script lang="ts">
  import Facts from '../../controls/Facts.svelte';
  import { fixed } from '../../format.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { PHASE_SCALE, sequential } from '../../viewer/colours.ts';
  import Segments from '../../controls/Segments.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import StepFrame from '../StepFrame.svelte';

  let { session }: { session: OpenSession } = $props();

  const map = $derived(session.view.results.b1Map);
  /** −1 for all together. */
  let chosen = $state(-1);
  let part = $state<'magnitude' | 'phaseDeg'>('magnitude');
  const channel = $derived(map?.channels[chosen]);
  const strongest = $derived(Math.max(...(map?.channels.map(({ mean }) => mean) ?? [])));
</script>

<StepFrame {session} title="Check each channel's map">
  {#snippet stage()}
    {#if map}
      <Viewer
        anatomy={map}
        fields={[
          channel ? { title: `Tx${chosen + 1}`, volume: channel[part] } : { title: 'Sum', volume: map.field },
        ]}
        scale={channel && part === 'phaseDeg'
          ? PHASE_SCALE
          : sequential(channel ? map.channelLimit : map.sumLimit, 'nT/V')}
        opacity={1}
      />
    {/if}
  {/snippet}

  {#snippet panel()}
    {#if map}
      <fieldset class="field">
        <legend>Show, with each channel's mean in nT/V</legend>
        <label class="row">
          <input type="radio" bind:group={chosen} value={-1} />The sum of their magnitudes
        </label>
        {#each map.channels as { mean }, c (c)}
          <label class="row">
            <input type="radio" bind:group={chosen} value={c} /><span>Tx{c + 1}</span>
            <span class="bar" style:width="{(11 * mean) / strongest}rem"></span>{fixed(mean, 1)}
          </label>
        {/each}
      </fieldset>
      {#if channel}
        <Segments
          label="Part"
          value={part}
          options={[
            ['magnitude', 'Magnitude'],
            ['phaseDeg', 'Phase'],
          ]}
          onchange={(value) => (part = value)}
        />
      {/if}
      <Facts
        facts={[
          ['Series', map.id],
          ['Voxels', map.magnitude.shape.join('×')],
        ]}
      />
    {/if}
  {/snippet}
</StepFrame>

<style>
  label span:first-of-type {
    min-width: 2.4rem;
  }
  .bar {
    height: 0.6rem;
    border-radius: 2px;
    background: var(--before);
  }
</style>
