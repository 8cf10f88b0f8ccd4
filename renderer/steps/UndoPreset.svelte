<!-- @component The way back from a preset, on the steps that have no Undo of their own. -->
<script lang="ts">
  import { historyKey } from '../state/history.svelte.ts';
  import type { OpenSession } from '../state/session.svelte.ts';

  let { session }: { session: OpenSession } = $props();

  const preset = $derived(session.history.lastPreset);

  function shortcut(event: KeyboardEvent): void {
    if (preset === undefined || historyKey(event) !== 'undo') return;
    event.preventDefault();
    session.undo();
  }
</script>

<svelte:window onkeydown={shortcut} />

{#if preset !== undefined}
  <div class="row">
    <p class="hint">Set by the preset “{preset}”.</p>
    <button title="Ctrl+Z" onclick={() => session.undo()}>Undo the preset</button>
  </div>
{/if}

<style>
  p {
    flex: 1;
    overflow-wrap: anywhere;
  }
</style>
