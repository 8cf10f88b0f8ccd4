<!-- @component Tells an operator who is in a session that a field map has come in since it was opened. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { AppInfo } from '../../electron/contract/index.ts';
  import { inbox, routeTo, titleOf } from '../state/inbox.svelte.ts';
  import type { OpenSession } from '../state/session.svelte.ts';
  import Whose from '../whose/Whose.svelte';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  let passed = $state.raw(untrack(() => inbox.state.arrivals.map(({ key }) => key)));
  let arrival = $state.raw<(typeof inbox.state.arrivals)[number]>();

  $effect(() => {
    const waiting = inbox.state.arrivals.filter(
      ({ key }) => !passed.includes(key) && key !== session.takenArrival,
    );
    const shown = untrack(() => arrival?.key);
    arrival = waiting.find(({ key, isFresh }) => isFresh || key === shown);
  });
</script>

<div role="status">
  {#if arrival}
    {@const { key } = arrival}
    <div class="row banner">
      <p><strong>A new field map has arrived.</strong> {titleOf(arrival)}<Whose study={arrival.study} /></p>
      {#if session.canVerify}
        <button
          class="primary"
          disabled={session.isBusy}
          onclick={() => session.verify({ kind: 'inbox', key })}
        >
          Verify this shim with it
        </button>
      {/if}
      <a class="button" href={routeTo(key, info.preferences.arrivalPreset)}>Shim it in a new session</a>
      <button onclick={() => (passed = [...passed, key])}>Later</button>
    </div>
  {/if}
</div>

<style>
  .banner {
    padding: 0.4rem 0.8rem;
    background: color-mix(in srgb, var(--accent) 18%, var(--panel));
  }
  p {
    flex: 1;
    overflow-wrap: anywhere;
  }
</style>
