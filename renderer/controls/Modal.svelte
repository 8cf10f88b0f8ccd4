<!-- @component A dialog that is open for as long as it is shown. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    width?: string;
    /** While it is, Escape does not close it. */
    isBusy?: boolean;
    onclose: () => void;
    children: Snippet;
  }

  let { title, width = '30rem', isBusy = false, onclose, children }: Props = $props();
  let dialog: HTMLDialogElement;

  $effect(() => {
    const opener = document.activeElement;
    dialog.showModal();
    dialog.querySelector('input')?.select();
    return () => opener instanceof HTMLElement && opener.focus();
  });
</script>

<!-- Keys stop here, so that typing does not reach the shortcuts of the screen behind. -->
<dialog
  bind:this={dialog}
  aria-label={title}
  style:width
  {onclose}
  oncancel={(event) => isBusy && event.preventDefault()}
  onkeydown={(event) => event.stopPropagation()}
>
  <div class="stack">
    <h2>{title}</h2>
    {@render children()}
  </div>
</dialog>

<style>
  dialog {
    padding: 1.2rem;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--panel);
    color: inherit;
    /* It may be opened from a table's cell, whose text it would inherit. */
    font-size: 1rem;
    white-space: normal;
    overflow-wrap: break-word;
  }
  dialog::backdrop {
    background: #000a;
  }
</style>
