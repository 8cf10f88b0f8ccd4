<!-- @component A dialog with one action. It stays open, with what was typed, if that fails. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { Activity } from '../state/activity.svelte.ts';
  import Modal from './Modal.svelte';
  import Problem from '../notices/Problem.svelte';

  interface Props {
    title: string;
    action: string;
    isDestructive?: boolean;
    onconfirm: () => Promise<unknown>;
    onclose: () => void;
    children: Snippet;
  }

  let { title, action, isDestructive = false, onconfirm, onclose, children }: Props = $props();

  const activity = new Activity();

  async function confirm(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (activity.isBusy) return;
    await activity.run(onconfirm);
    if (!activity.problem) onclose();
  }
</script>

<Modal {title} isBusy={activity.isBusy} {onclose}>
  <form
    class="stack"
    aria-busy={activity.isBusy}
    onsubmit={confirm}
    oninput={() => (activity.problem = undefined)}
  >
    {@render children()}
    {#if activity.problem}<Problem message={activity.problem} />{/if}
    <!-- Cancel comes first, so that in a dialog without a field it has the focus, and Enter destroys nothing. -->
    <div class="row even">
      <button type="button" disabled={activity.isBusy} onclick={onclose}>Cancel</button>
      <button class="primary" class:destructive={isDestructive}>{action}</button>
    </div>
  </form>
</Modal>

<style>
  .destructive {
    border-color: var(--danger);
    background: var(--danger);
  }
</style>
