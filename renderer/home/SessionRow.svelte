<script lang="ts">
  import type { SessionHeader } from '../../electron/contract/index.ts';
  import { dateAndTime } from '../format.ts';
  import { STEP_TITLES, STEPS } from '../state/session.svelte.ts';
  import SessionNotes from './SessionNotes.svelte';

  const ACTIONS = ['Rename', 'Duplicate', 'Export', 'Delete'] as const;

  interface Props {
    session: SessionHeader;
    onaction: (action: (typeof ACTIONS)[number]) => void;
    onnotes: () => void;
  }

  let { session, onaction, onnotes }: Props = $props();

  const { id, name, notes, step, updatedAt, isSimulated } = $derived(session);
</script>

<tr>
  <td class="name">
    <a href="#/session/{id}">{name}</a>
    {#if isSimulated}<span class="badge simulated">Simulated</span>{/if}
    {#if notes}<p class="hint">{notes.slice(0, 200)}</p>{/if}
  </td>
  <td>{STEPS.indexOf(step) + 1} · {STEP_TITLES[step]}</td>
  <td>{dateAndTime(new Date(updatedAt))}</td>
  <td>
    <div class="row">
      <SessionNotes {id} {notes} label="Notes on {name}" onsave={onnotes} />
      {#each ACTIONS as action (action)}
        <button aria-label="{action} {name}" onclick={() => onaction(action)}>{action}</button>
      {/each}
    </div>
  </td>
</tr>

<style>
  td {
    padding: 0.45rem 0.5rem;
  }
  td:not(.name) {
    font-size: 0.9rem;
    white-space: nowrap;
  }
  /* Takes what the other columns leave, however long its text is. */
  .name {
    width: 100%;
    max-width: 0;
  }
  a {
    margin-right: 0.5rem;
    overflow-wrap: anywhere;
  }
  p {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .row {
    gap: 0;
  }
  .row > :global(button) {
    padding: 0.3rem 0.4rem;
    background: none;
  }
  .row > :global(button:not(:hover)) {
    border-color: transparent;
  }
  tr:is(:hover, :focus-within) {
    background: var(--panel);
  }
</style>
