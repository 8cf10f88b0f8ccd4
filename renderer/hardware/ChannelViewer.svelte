<script lang="ts">
  import type { StoredChannelFields } from '../../electron/contract/index.ts';
  import { diverging } from '../viewer/colours.ts';
  import Viewer from '../viewer/Viewer.svelte';

  let { fields, channel = $bindable(0) }: { fields: StoredChannelFields; channel?: number } = $props();

  const shown = $derived(fields.channels[Math.min(channel, fields.channels.length - 1)]);
</script>

<section aria-label="Fields">
  <label class="row">
    Field of channel
    <select bind:value={channel}>
      {#each fields.channels as { name }, index (index)}<option value={index}>{name}</option>{/each}
    </select>
    <span class="hint">in Hz per {shown.unit}</span>
  </label>
  <Viewer
    anatomy={fields.backdrop}
    fields={[{ title: shown.name, volume: shown.field }]}
    scale={diverging(shown.limit)}
    opacity={1}
  />
</section>

<style>
  section {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    gap: 0.5rem;
    height: 30rem;
  }
</style>
