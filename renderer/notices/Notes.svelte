<!-- @component The notices that are only for the record, folded away. -->
<script lang="ts">
  import type { Notice } from '../../electron/contract/index.ts';
  import { sessionWording } from './session-words.ts';

  let { notices }: { notices: readonly Notice[] } = $props();

  const worded = sessionWording();

  const notes = $derived(notices.filter(({ level }) => level === 'note'));
</script>

{#if notes.length > 0}
  <details>
    <summary>{notes.length} {notes.length > 1 ? 'notes' : 'note'} for the record</summary>
    <div class="stack">
      {#each notes as { code, message } (code + message)}<p class="hint">
          {worded(message)}
        </p>{/each}
    </div>
  </details>
{/if}
