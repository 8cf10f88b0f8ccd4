<script lang="ts">
  import type { ListedSession } from '../../electron/contract/index.ts';
  import Popover from '../controls/Popover.svelte';
  import { dateAndTime } from '../format.ts';
  import { headlineOf } from '../results/headline.ts';
  import { STEP_TITLES } from '../state/session.svelte.ts';

  const ACTIONS = ['Rename', 'Notes', 'Duplicate', 'Export', 'Delete'] as const;
  const VERDICTS = {
    confirmed: ['Confirmed', 'good'],
    inconclusive: ['Inconclusive', 'muted'],
    differs: ['Differs', 'worse'],
    calibration: ['Differs', 'worse'],
    'wrong-sign': ['Wrong sign', 'worse'],
  };

  let {
    session,
    onaction,
  }: { session: ListedSession; onaction: (action: (typeof ACTIONS)[number]) => void } = $props();

  const { id, name, notes, step, updatedAt, isSimulated, summary = {} } = $derived(session);
  const { picture, scanner, region, figure, verdict } = $derived(summary);
</script>

<tr>
  <td>
    <div class="picture">
      {#if picture}<img src={picture} alt="" />{/if}
    </div>
  </td>
  <td class="name">
    <a href="#/session/{id}">{name}</a>
    {#if isSimulated}<span class="badge simulated">Simulated</span>{/if}
    <p class="hint">{[scanner, region].filter(Boolean).join(' · ')}</p>
    {#if notes}<p class="hint">{notes.slice(0, 200)}</p>{/if}
  </td>
  <td>
    {#if figure}
      {@const { size, tone } = headlineOf(figure)}
      <span class={tone}>{size}</span>
      <p class="hint">{figure.name}</p>
    {:else}
      <span class="muted">Left at {STEP_TITLES[step]}</span>
    {/if}
  </td>
  <td class={verdict ? VERDICTS[verdict][1] : 'muted'}>
    {verdict ? VERDICTS[verdict][0] : figure ? 'Not verified' : ''}
  </td>
  <td>{dateAndTime(new Date(updatedAt))}</td>
  <td>
    <Popover label="•••" name="Actions for {name}" isMenu>
      {#each ACTIONS as action (action)}
        <button
          aria-label="{action === 'Notes' ? 'Notes on' : action} {name}"
          onclick={() => onaction(action)}
        >
          {action}
        </button>
      {/each}
    </Popover>
  </td>
</tr>

<style>
  td {
    padding: 0.35rem 0.5rem;
  }
  td:not(.name) {
    font-size: 0.9rem;
    white-space: nowrap;
  }
  .picture {
    display: grid;
    place-content: center;
    width: 9rem;
    height: 3rem;
    border-radius: 4px;
    background: #000;
    overflow: hidden;
  }
  img {
    max-width: 9rem;
    height: 3rem;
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
  tr:is(:hover, :focus-within) {
    background: var(--panel);
  }
</style>
