<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { MaskOperation, Vec3 } from '../../../electron/contract/index.ts';
  import { holdBack } from '../../state/unresolved.ts';
  import { newShape, type Row, titleOf } from './operations.ts';

  interface Props {
    rows: readonly Row[];
    selected: number;
    crosshairMm: Vec3;
    onselect: (row: number) => void;
    onchange: (rows: readonly Row[]) => void;
    /** Shown under the selected row. */
    children: Snippet;
  }

  let { rows, selected, crosshairMm, onselect, onchange, children }: Props = $props();

  function append(operation: MaskOperation): void {
    onchange([...rows, [operation]]);
    onselect(rows.length - 1);
  }

  function raise(index: number): void {
    onchange(rows.toSpliced(index - 1, 2, rows[index], rows[index - 1]));
    onselect(index - 1);
  }
</script>

<ol aria-label="Mask operations">
  {#each rows as row, index (index)}
    {@const title = titleOf(row)}
    <li class:selected={index === selected}>
      <div class="head" onclickcapture={holdBack}>
        <button aria-expanded={index === selected} onclick={() => onselect(index)}>{title}</button>
        {#if index > 0}
          <button aria-label="Move up: {title}" title="Move up" onclick={() => raise(index)}>↑</button>
        {/if}
        <button
          aria-label="Remove: {title}"
          title="Remove"
          onclick={() => onchange(rows.toSpliced(index, 1))}
        >
          ×
        </button>
      </div>
      {#if index === selected}<div class="stack fields">{@render children()}</div>{/if}
    </li>
  {/each}
</ol>
<div class="row even" onclickcapture={holdBack}>
  <button onclick={() => append({ mode: 'add', shape: newShape('sphere', crosshairMm) })}>+ Shape</button>
  <button onclick={() => append({ mode: 'grow', byMm: 3 })}>+ Grow</button>
  <button onclick={() => append({ mode: 'soften', profile: 'linear', widthMm: 6, level: 0.5 })}>
    + Soften
  </button>
</div>

<style>
  ol {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.3rem;
    margin: 0 0 -0.5rem;
    padding: 0;
    list-style: none;
  }
  li {
    border: 1px solid var(--line);
    border-radius: 6px;
  }
  li.selected {
    border-color: #3d6e9e;
  }
  .head {
    display: flex;
  }
  .head button {
    border-color: transparent;
    background: none;
  }
  .head button:first-child {
    flex: 1;
    overflow: hidden;
    text-align: left;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .selected .head button:first-child {
    font-weight: 600;
  }
  .fields {
    gap: 0.6rem;
    padding: 0 0.7rem;
  }
  .fields:has(> :global(*)) {
    padding-bottom: 0.7rem;
  }
</style>
