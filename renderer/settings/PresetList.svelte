<script lang="ts">
  import { onMount } from 'svelte';
  import type { PresetEntry } from '../../electron/contract/index.ts';
  import FileButton from '../controls/FileButton.svelte';
  import Modal from '../controls/Modal.svelte';
  import type { Activity } from '../state/activity.svelte.ts';
  import { api } from '../state/api.ts';
  import { download } from '../state/downloads.ts';
  import { presetsApi } from '../state/settings-api.ts';

  let { activity }: { activity: Activity } = $props();

  let presets = $state.raw<PresetEntry[]>([]);
  let doomed = $state<string>();

  const update = (request: () => Promise<PresetEntry[]>): Promise<void> =>
    activity.run(async () => (presets = await request()));
  const save = (name: string): Promise<void> =>
    activity.run(async () =>
      download(
        `${name.replace(/[^\p{L}\p{N} -]/gu, '_')}.preset.json`,
        new Blob([await presetsApi.file(name)]),
      ),
    );

  async function remove(name: string): Promise<void> {
    doomed = undefined;
    await update(() => presetsApi.remove(name));
  }

  onMount(() => void update(presetsApi.list));
</script>

<section class="stack">
  <h2>Presets</h2>
  {#each presets as { name, summary, isBuiltIn } (name)}
    <div class="row">
      <p><strong>{name}</strong><br /><span class="hint">{summary}</span></p>
      {#if !isBuiltIn}<button aria-label="Delete {name}" onclick={() => (doomed = name)}>Delete</button>{/if}
      <button aria-label="Export {name}" onclick={() => save(name)}>Export</button>
    </div>
  {/each}
  <div class="row">
    <p class="hint">Make your own on a session's export screen.</p>
    <FileButton
      label="Import a preset…"
      accept=".json"
      onchoose={([file]) => update(async () => presetsApi.read(await api.attach(file)))}
    />
  </div>
</section>

{#if doomed !== undefined}
  {@const name = doomed}
  <Modal title="Delete this preset?" onclose={() => (doomed = undefined)}>
    <p>{name}</p>
    <div class="row even">
      <button onclick={() => (doomed = undefined)}>Keep it</button>
      <button onclick={() => remove(name)}>Delete</button>
    </div>
  </Modal>
{/if}

<style>
  p {
    flex: 1;
    overflow-wrap: anywhere;
  }
</style>
