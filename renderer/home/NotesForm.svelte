<script lang="ts">
  import { untrack } from 'svelte';
  import ModalForm from '../controls/ModalForm.svelte';
  import { sessionsApi } from '../state/sessions-api.ts';

  let { id, notes, onclose }: { id: string; notes: string; onclose: (hasChanged: boolean) => void } =
    $props();

  let draft = $state(untrack(() => notes));
  let hasChanged = false;

  async function save(): Promise<void> {
    await sessionsApi.saveNotes(id, draft.trim());
    hasChanged = draft.trim() !== notes;
  }

  function saveOnControlEnter(event: KeyboardEvent & { currentTarget: HTMLTextAreaElement }): void {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) event.currentTarget.form?.requestSubmit();
  }
</script>

<ModalForm title="Session notes" action="Save" onconfirm={save} onclose={() => onclose(hasChanged)}>
  <textarea aria-label="Notes" rows="8" maxlength="10000" bind:value={draft} onkeydown={saveOnControlEnter}
  ></textarea>
  <p class="hint">Notes can be searched, and go into the report and an exported session. Ctrl+Enter saves.</p>
</ModalForm>
