<!-- A modal form, open while it is mounted. It stays open, with what was typed, if its action fails. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import Notice from '../controls/Notice.svelte';
  import { Activity } from '../state/activity.svelte.ts';

  interface Props {
    title: string;
    action: string;
    /** The action cannot be undone, so Enter alone does not take it. */
    isDestructive?: boolean;
    onconfirm: () => Promise<unknown>;
    onclose: () => void;
    children: Snippet;
  }

  let { title, action, isDestructive = false, onconfirm, onclose, children }: Props = $props();

  const id = $props.id();
  const activity = new Activity();
  let dialog: HTMLDialogElement;

  $effect(() => {
    dialog.showModal();
    dialog.querySelector('input')?.select();
  });

  async function confirm(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (activity.isBusy) return;
    await activity.run(onconfirm);
    if (!activity.problem) dialog?.close();
  }
</script>

<!-- Keys stop here, so that typing does not reach the shortcuts of the screen behind. -->
<dialog
  bind:this={dialog}
  aria-labelledby="{id}-title"
  aria-describedby={isDestructive ? `${id}-body` : undefined}
  {onclose}
  oncancel={(event) => activity.isBusy && event.preventDefault()}
  onkeydown={(event) => event.stopPropagation()}
>
  <form class="stack" aria-busy={activity.isBusy} onsubmit={confirm}>
    <h2 id="{id}-title">{title}</h2>
    <div id="{id}-body" class="stack">{@render children()}</div>
    {#if activity.problem}<Notice kind="error">{activity.problem}</Notice>{/if}
    <div class="row buttons">
      <button type="button" disabled={activity.isBusy} onclick={() => dialog.close()}>Cancel</button>
      <button class="primary" class:destructive={isDestructive}>{action}</button>
    </div>
  </form>
</dialog>

<style>
  dialog {
    width: 32rem;
    font-size: 1rem;
    white-space: normal;
    padding: 1.3rem;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--panel);
    color: var(--text);
    overflow-wrap: anywhere;
  }
  dialog::backdrop {
    background: rgb(0 0 0 / 60%);
  }
  .buttons {
    justify-content: end;
  }
  .destructive {
    border-color: var(--danger);
    background: var(--danger);
  }
</style>
