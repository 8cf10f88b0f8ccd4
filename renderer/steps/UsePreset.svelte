<script lang="ts">
  import type { AppInfo } from '../../electron/contract/index.ts';
  import Select from '../controls/Select.svelte';
  import type { OpenSession } from '../state/session.svelte.ts';
  import { presetsApi } from '../state/settings-api.ts';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  let chosen = $derived(info.preferences.arrivalPreset);
</script>

<!-- Without the list, the steps can still be taken one by one. -->
{#await presetsApi.list().catch(() => []) then presets}
  {@const preset = presets.find(({ name }) => name === chosen) ?? presets.at(0)}
  {#if preset}
    <div class="stack">
      <Select
        label="Or skip the steps with a preset"
        value={preset.name}
        options={presets.map(({ name }) => [name, name])}
        onchange={(name) => (chosen = name)}
      />
      <p class="hint">{preset.summary}</p>
      <button disabled={session.isBusy} onclick={() => session.usePreset(preset.name)}>
        Shim with this preset
      </button>
    </div>
  {/if}
{/await}

<style>
  div {
    gap: 0.5rem;
    padding-top: 0.8rem;
    border-top: 1px solid var(--line);
    overflow-wrap: anywhere;
  }
</style>
