<script lang="ts">
  import Problem from '../notices/Problem.svelte';
  import { inbox } from '../state/inbox.svelte.ts';

  const { sources, problems, notes = [], incomplete } = $derived(inbox.state);
</script>

<div role="status">
  {#each sources as source (source)}<p class="hint"><span aria-hidden="true">●</span> {source}</p>{/each}
  {#if incomplete > 0}<p class="hint">Waiting for {incomplete} series to be complete…</p>{/if}
  {#each new Set(notes) as note (note)}<p class="hint">{note}</p>{/each}
</div>
{#each problems as problem (problem)}<Problem message={problem} />{/each}

<style>
  p {
    overflow-wrap: anywhere;
  }
  span {
    color: var(--good);
  }
</style>
