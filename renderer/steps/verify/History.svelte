<!-- @component What was applied, verified and iterated in a session, the latest first. -->
<script lang="ts">
  import type { HistoryEvent } from '../../../electron/contract/index.ts';
  import { dateAndTime } from '../../format.ts';

  let { events }: { events: readonly HistoryEvent[] } = $props();

  const TITLES = { applied: 'Applied', verified: 'Verified', iterated: 'Iterated' };
</script>

<section class="field" aria-label="History">
  <h3>History</h3>
  {#each events.toReversed() as { kind, at, text, sessionId }, index (index)}
    <p class="hint">
      {dateAndTime(new Date(at))} · <strong>{TITLES[kind]}</strong>:
      {#if sessionId}<a href="#/session/{sessionId}">{text}</a>{:else}{text}{/if}
    </p>
  {/each}
</section>
