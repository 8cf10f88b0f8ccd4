<!-- @component One error, stop or check, with what can be done about it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import LevelMark from './LevelMark.svelte';
  import { sessionWording } from './session-words.ts';

  interface Props {
    level: 'error' | 'stop' | 'check';
    message: string;
    /** Leads to its entry in the manual. */
    code?: string;
    isAccepted?: boolean;
    children?: Snippet;
  }

  let { level, message, code, isAccepted = false, children }: Props = $props();

  const worded = sessionWording();

  const TITLES = { error: 'Error', stop: 'Stop', check: 'Check' };
</script>

<div
  class="notice {level}"
  class:accepted={isAccepted}
  role={level === 'check' || isAccepted ? 'status' : 'alert'}
>
  <strong class="row"><LevelMark {level} />{isAccepted ? 'Accepted' : TITLES[level]}</strong>
  <p>
    {worded(message)}
    {#if code}<a href="manual/notices.html#{code}" target="_blank" rel="noopener">Why?</a>{/if}
  </p>
  <div class="row">{@render children?.()}</div>
</div>

<style>
  .notice {
    --tone: var(--danger);
    display: grid;
    grid-template-columns: 5.6rem minmax(0, 1fr) auto;
    align-items: center;
    gap: 0.6rem;
    padding: 0.3rem 0.8rem;
    border-top: 1px solid var(--line);
    background: color-mix(in srgb, var(--tone) 16%, var(--panel));
    font-size: 0.9rem;
    overflow-wrap: anywhere;
  }
  .check,
  .accepted {
    background: var(--panel);
  }
  .check {
    --tone: var(--caution);
  }
  strong {
    gap: 0.35rem;
    color: var(--tone);
  }
  .notice :global(button) {
    padding: 0.2rem 0.6rem;
    white-space: nowrap;
  }
</style>
