<script lang="ts">
  import type { Snippet } from 'svelte';

  let { kind = 'caution', children }: { kind?: 'caution' | 'error' | 'success' | 'info'; children: Snippet } =
    $props();
</script>

<div class="notice {kind}" role={kind === 'error' ? 'alert' : 'status'}>{@render children()}</div>

<style>
  .notice {
    padding: 0.55rem 0.75rem;
    border-left: 3px solid var(--tone);
    border-radius: 4px;
    background: color-mix(in srgb, var(--tone) 12%, var(--panel));
    font-size: 0.9rem;
    overflow-wrap: anywhere;
  }
  .caution {
    --tone: var(--caution);
  }
  .info {
    --tone: var(--accent);
  }

  .success {
    --tone: var(--good);
  }
  .error {
    --tone: var(--danger);
    font-size: 1rem;
  }
</style>
