<script lang="ts">
  import Notice from '../controls/Notice.svelte';
  import { inbox } from '../state/inbox.svelte.ts';

  const { sources, problems, incomplete } = $derived(inbox.state);
</script>

<div role="status">
  {#each sources as source (source)}<p class="hint"><span aria-hidden="true">●</span> {source}</p>{/each}
  {#if incomplete > 0}<p class="hint">Waiting for {incomplete} series to be complete…</p>{/if}
</div>
{#each problems as problem (problem)}<Notice kind="error">{problem}</Notice>{/each}

<style>
  p {
    overflow-wrap: anywhere;
  }
  span {
    color: var(--good);
  }
</style>
