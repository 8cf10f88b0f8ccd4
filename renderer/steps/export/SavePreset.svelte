<script lang="ts">
  import type { PresetEntry } from '../../../electron/contract/index.ts';
  import Modal from '../../controls/Modal.svelte';
  import Problem from '../../notices/Problem.svelte';
  import { Activity } from '../../state/activity.svelte.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { presetsApi } from '../../state/settings-api.ts';

  let { session, onsaved }: { session: OpenSession; onsaved: (name: string) => void } = $props();

  const activity = new Activity();
  let isOpen = $state(false);
  let name = $state('');
  let presets = $state.raw<PresetEntry[]>([]);
  const namesake = $derived(
    presets.find((preset) => preset.name.toLowerCase() === name.trim().toLowerCase()),
  );

  function open(): void {
    isOpen = true;
    void activity.run(async () => (presets = await presetsApi.list()));
  }

  function save(event: SubmitEvent): void {
    event.preventDefault();
    void activity.run(async () => {
      await presetsApi.save(name, session.view.id, namesake?.name);
      isOpen = false;
      onsaved(name.trim());
    });
  }
</script>

<button disabled={session.isBusy} onclick={open}>Save as preset…</button>
{#if isOpen}
  <Modal title="Save these choices as a preset" onclose={() => (isOpen = false)}>
    <form class="stack" onsubmit={save}>
      <label class="field">
        <span>Preset name</span><input bind:value={name} required maxlength="100" />
      </label>
      <p class="hint">
        It keeps the mask's recipe, the hardware, the slices, the criterion, and the export's format and
        folder. Brush strokes and mask files fit one person only, and are left out.
      </p>
      {#if activity.problem}<Problem message={activity.problem} />{/if}
      <div class="row even">
        <button type="button" onclick={() => (isOpen = false)}>Cancel</button>
        <button class="primary">{namesake ? 'Replace that preset' : 'Save preset'}</button>
      </div>
    </form>
  </Modal>
{/if}
