<!-- @component The notices that are only for the record, folded away. -->
<script lang="ts">
  import type { Notice } from '../../electron/contract/index.ts';
  import { realNamer } from './real-names.ts';
  import { inAppWords } from './wording.ts';

  let { notices }: { notices: readonly Notice[] } = $props();

  const withRealNames = realNamer();

  const notes = $derived(notices.filter(({ level }) => level === 'note'));
</script>

{#if notes.length > 0}
  <details>
    <summary>{notes.length} {notes.length > 1 ? 'notes' : 'note'} for the record</summary>
    <div class="stack">
      {#each notes as { code, message } (code + message)}<p class="hint">
          {withRealNames(inAppWords(message))}
        </p>{/each}
    </div>
  </details>
{/if}
