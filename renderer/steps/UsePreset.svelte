<script lang="ts">
  import type { AppInfo } from '../../electron/contract/index.ts';
  import ModalForm from '../controls/ModalForm.svelte';
  import Select from '../controls/Select.svelte';
  import type { OpenSession } from '../state/session.svelte.ts';
  import { presetsApi } from '../state/settings-api.ts';
  import { handwork } from './mask/operations.ts';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  let chosen = $derived(info.preferences.arrivalPreset);
  let isAsking = $state(false);

  const { operations, respiratory = [] } = $derived(session.settings.mask);
  const drawn = $derived(handwork([...operations, ...respiratory]));
</script>

<!-- Without the list, the steps can still be taken one by one. -->
{#await presetsApi.list().catch(() => []) then all}
  {@const presets = all.filter(({ kind }) => kind === session.settings.fieldMap.kind)}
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
      <button
        disabled={session.isBusy}
        onclick={() => (drawn ? (isAsking = true) : session.usePreset(preset.name))}
      >
        Shim with this preset
      </button>
    </div>
    {#if isAsking}
      <ModalForm
        title="Replace the mask that you drew?"
        action="Replace the mask"
        isDestructive
        onconfirm={async () => void session.usePreset(preset.name)}
        onclose={() => (isAsking = false)}
      >
        <p>The preset “{preset.name}” makes its own mask, so {drawn} would go.</p>
        <p class="hint">Undo brings your mask and settings back, until this window is closed or reloaded.</p>
      </ModalForm>
    {/if}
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
