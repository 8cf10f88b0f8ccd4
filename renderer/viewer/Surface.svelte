<!-- @component A picture on Cornerstone's canvas, with drawings and labels over it. -->
<script lang="ts">
  import { onMount, type Snippet } from 'svelte';
  import type { Picture } from './picture.ts';
  import type { Camera, SliceView } from './slice-view.ts';

  interface Props {
    View: typeof SliceView;
    picture: Picture;
    camera: Camera;
    area?: string;
    /** From the picture's pixels to the screen's, once it is drawn. */
    toScreen?: DOMMatrix;
    onerror: (error: unknown) => void;
    children: Snippet;
  }

  let { View, picture, camera, area, toScreen = $bindable(), onerror, children }: Props = $props();

  let element: HTMLDivElement;
  let view = $state.raw<SliceView>();
  let width = $state(0);
  let height = $state(0);

  onMount(() => {
    try {
      const opened = new View(element);
      view = opened;
      return () => opened.close();
    } catch (error) {
      onerror(error);
    }
  });

  $effect(() => {
    if (width > 0 && height > 0)
      view?.show(picture, camera).then((transform) => (toScreen = transform), onerror);
  });
</script>

<div
  class="pane"
  style:grid-area={area}
  aria-busy={!toScreen}
  bind:clientWidth={width}
  bind:clientHeight={height}
>
  <div class="layer" bind:this={element}></div>
  {@render children()}
</div>

<style>
  .pane {
    position: relative;
    min-width: 0;
    min-height: 0;
    overflow: hidden;
    background: #000;
  }
  .pane :global(.layer) {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    outline-offset: -2px;
    touch-action: none;
    user-select: none;
  }
  .pane :global(.tag) {
    position: absolute;
    padding: 0 0.3rem;
    border-radius: 3px;
    background: #000a;
    color: var(--muted);
    font-size: 0.85rem;
    white-space: nowrap;
  }
  .pane :global(.tag strong) {
    color: var(--text);
  }
</style>
