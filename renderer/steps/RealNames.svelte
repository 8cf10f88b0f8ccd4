<!-- @component Which file each alias stands for. -->
<script lang="ts">
  let { names }: { names: Readonly<Record<string, string>> } = $props();

  const pairs = $derived(Object.entries(names));
</script>

{#if pairs.length > 0}
  <details>
    <summary>Original file names</summary>
    <div class="stack">
      <p class="hint">
        A word that could name a patient is stored as anonA, anonB and so on. This list is gone once ShimDesk
        is closed.
      </p>
      <dl>
        {#each pairs as [alias, name] (alias)}
          <dt>{alias}</dt>
          <dd class="muted">{name}</dd>
        {/each}
      </dl>
    </div>
  </details>
{/if}

<style>
  dl {
    margin: 0;
    overflow-wrap: anywhere;
  }
  dd {
    margin: 0 0 0.5rem;
  }
</style>
