<!-- @component A button that unfolds a small panel. Escape, or a click beside it, folds it away. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    /** For those who cannot see what the button stands beside. */
    name?: string;
    opens?: 'up' | 'down';
    /** A click within it folds it away too, as in a menu. */
    isMenu?: boolean;
    children: Snippet;
  }

  let { label, name, opens = 'down', isMenu = false, children }: Props = $props();
  const id = $props.id();

  function foldOnClick(panel: HTMLElement): void {
    if (isMenu) panel.addEventListener('click', () => panel.hidePopover(), { capture: true });
  }
</script>

<button popovertarget={id} aria-label={name}>{label}</button>
<div {id} popover="auto" class={opens} class:menu={isMenu} {@attach foldOnClick}>{@render children()}</div>

<style>
  div {
    inset: auto;
    position-area: bottom span-left;
    position-try-fallbacks: flip-block;
    margin: 0.3rem 0;
    padding: 0.8rem;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--panel);
    color: inherit;
    box-shadow: 0 0.3rem 1.2rem #000;
  }
  .up {
    position-area: top span-left;
  }
  .menu {
    padding: 0.3rem;
  }
  .menu > :global(button) {
    display: block;
    width: 100%;
    min-width: 8rem;
    border-color: transparent;
    background: none;
    text-align: left;
  }
</style>
