<!-- @component The colour bar, and all that changes how the views look. -->
<script lang="ts">
  import Checkbox from '../controls/Checkbox.svelte';
  import Popover from '../controls/Popover.svelte';
  import { fixed, signed } from '../format.ts';
  import { type ColourScale, gradientOf } from './colours.ts';
  import type { ViewState } from './view-state.svelte.ts';

  interface Props {
    view: ViewState;
    scale: ColourScale;
    usualOpacity: number;
    hasMask: boolean;
    hasSlices: boolean;
    onzoom: (factor: number) => void;
  }

  let { view, scale, usualOpacity, hasMask, hasSlices, onzoom }: Props = $props();

  const shown = $derived(view.ranged(scale));
  const end = (value: number): string =>
    `${(shown.low < 0 ? signed : fixed)(value, String(+value.toPrecision(3)).split('.')[1]?.length ?? 0)} ${shown.unit}`;
</script>

{#snippet slider(label: string, value: number, min: number, max: number, set: (value: number) => void)}
  <label class="row hint">
    {label}
    <input
      type="range"
      {min}
      {max}
      step="0.05"
      {value}
      oninput={({ currentTarget }) => set(currentTarget.valueAsNumber)}
    />
  </label>
{/snippet}

{#snippet range(label: string, sign: string, way: number)}
  <button
    aria-label={label}
    title={label}
    disabled={scale.isFixed}
    onclick={() => view.stepRange(scale, way)}
  >
    {sign}
  </button>
{/snippet}

<div class="row tools" role="group" aria-label="View">
  {#if !scale.isImage}
    <div class="row range">
      {@render range('Narrow the colour range', '−', -1)}
      <div class="scale" role="img" aria-label="Colour scale from {end(shown.low)} to {end(shown.high)}">
        <div style:background={gradientOf(shown)}></div>
        <span>{end(shown.low)}</span><span>{shown.low < 0 ? 0 : ''}</span><span>{end(shown.high)}</span>
      </div>
      {@render range('Widen the colour range', '+', 1)}
    </div>
    {@render slider(
      'Opacity',
      view.opacities[usualOpacity] ?? usualOpacity,
      0,
      1,
      (value) => (view.opacities[usualOpacity] = value),
    )}
  {/if}
  <div class="row buttons">
    {#if hasSlices}<button
        aria-pressed={view.isMosaic}
        title="All slices at once"
        onclick={() => (view.isMosaic = !view.isMosaic)}
      >
        Mosaic
      </button>{/if}
    <Popover label="Display" opens="up">
      <div class="stack display">
        {@render slider(
          'Window',
          view.window.width,
          0.05,
          3,
          (width) => (view.window = { ...view.window, width }),
        )}
        {@render slider(
          'Level',
          view.window.level,
          0,
          1.5,
          (level) => (view.window = { ...view.window, level }),
        )}
        <div class="row even">
          <button onclick={() => onzoom(1.4)}>Zoom in</button><button onclick={() => onzoom(1 / 1.4)}>
            Zoom out
          </button>
        </div>
        <Checkbox
          label="Show true voxels"
          checked={!view.isSmooth}
          onchange={(checked) => (view.isSmooth = !checked)}
        />
        {#if hasMask}<Checkbox
            label="Dim the field outside the mask"
            checked={view.dimsOutside}
            onchange={(checked) => (view.dimsOutside = checked)}
          />{/if}
        <p class="hint">
          In a view, the wheel changes slice, and zooms with Ctrl. Drag with Shift or the middle button to
          pan, and with the right button for window and level.
        </p>
      </div>
    </Popover>
    <button title="Go back to the mask, and to the usual display" onclick={() => view.reset()}>Reset</button>
  </div>
</div>

<style>
  .tools {
    flex-wrap: wrap;
    gap: 0.3rem 0.8rem;
  }
  .range,
  .buttons {
    gap: 0.25rem;
  }
  .tools :global(button) {
    padding: 0.2rem 0.5rem;
    font-size: 0.87rem;
  }
  [aria-pressed='true'] {
    background: var(--chosen);
  }
  input {
    width: 4.5rem;
  }
  .display {
    width: 17rem;
  }
  .display input {
    width: 12rem;
    margin-left: auto;
  }
  .scale {
    display: grid;
    grid-template-columns: 1fr auto 1fr;
    width: 10rem;
    font-size: 0.8rem;
    white-space: nowrap;
  }
  .scale div {
    grid-column: span 3;
    height: 0.75rem;
    border: 1px solid var(--line);
    border-radius: 2px;
  }
  .scale span:last-child {
    text-align: right;
  }
</style>
