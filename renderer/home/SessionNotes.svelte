<script lang="ts">
  import ModalForm from '../controls/ModalForm.svelte';
  import { sessionsApi } from '../state/sessions-api.ts';

  interface Props {
    id: string;
    notes: string;
    /** Tells this button from others on the screen, for a screen reader. */
    label?: string;
    onsave?: () => void;
  }

  let { id, notes, label, onsave }: Props = $props();

  // Follows the property, and runs ahead of it after a save.
  let saved = $derived(notes);
  let draft = $state('');
  let isOpen = $state(false);

  async function save(): Promise<void> {
    const text = draft.trim();
    await sessionsApi.saveNotes(id, text);
    saved = text;
  }

  function close(): void {
    isOpen = false;
    if (saved !== notes) onsave?.();
  }

  function saveOnControlEnter(event: KeyboardEvent & { currentTarget: HTMLTextAreaElement }): void {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) event.currentTarget.form?.requestSubmit();
  }
</script>

<button
  class:written={saved !== ''}
  aria-haspopup="dialog"
  aria-label={label}
  title={saved.slice(0, 300) || undefined}
  onclick={() => ([draft, isOpen] = [saved, true])}
>
  Notes
</button>
{#if isOpen}
  <ModalForm title="Session notes" action="Save" onconfirm={save} onclose={close}>
    <textarea aria-label="Notes" rows="8" maxlength="10000" bind:value={draft} onkeydown={saveOnControlEnter}
    ></textarea>
    <p class="hint">Notes can be searched, and go with an exported session. Ctrl+Enter saves.</p>
  </ModalForm>
{/if}

<style>
  .written {
    color: var(--accent);
  }
  textarea {
    padding: 0.45rem 0.7rem;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--raised);
    color: inherit;
    font: inherit;
    resize: vertical;
  }
</style>
