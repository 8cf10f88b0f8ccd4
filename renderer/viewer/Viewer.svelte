<!-- @component Three linked views of each field, on one colour scale. All volumes lie on one grid. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { StoredBackdrop, StoredVolume, Vec3 } from '../../electron/contract/index.ts';
  import Callout from '../controls/Callout.svelte';
  import { fixed, messageOf, signed } from '../format.ts';
  import { api } from '../state/api.ts';
  import { type ColourScale, gradientOf } from './colours.ts';
  import { clampToGrid, indicesOf, offsetOf, planesOf, positionMm, zoomed } from './geometry.ts';
  import { graphics } from './graphics.svelte.ts';
  import Pane from './Pane.svelte';
  import type { Layer } from './slice-view.ts';
  import type { Tool } from './tools.ts';

  interface Props {
    anatomy: StoredBackdrop;
    fields: readonly { readonly title: string; readonly volume: StoredVolume }[];
    scale: ColourScale;
    mask?: StoredVolume;
    /** The mask marks a fault, and not a region. */
    maskWarns?: boolean;
    tool?: Tool;
    /** The crosshair goes there whenever this changes. */
    focusMm?: Vec3;
    opacity?: number;
    oncrosshair?: (positionMm: Vec3) => void;
  }

  let {
    anatomy,
    fields,
    scale,
    mask,
    maskWarns,
    tool,
    focusMm,
    opacity = 0.8,
    oncrosshair,
  }: Props = $props();

  const views = $derived((void graphics.generation, graphics.views()));
  /** A view's failure counts only until the views are built anew. */
  let drawingFault = $derived.by((): unknown => void graphics.generation);

  /** What is on screen. It changes all at once, when every volume has arrived. */
  let loaded = $state.raw<{
    key: string;
    scale: ColourScale;
    backdrop: StoredBackdrop;
    grid: StoredVolume;
    magnitude: Layer;
    fields: Layer[];
    mask?: Layer;
  }>();
  let problem = $state<string>();
  let crosshair = $state.raw<Vec3>([0, 0, 0]);
  let zoom = $state.raw<{ factor: number; about: Vec3 }>({ factor: 1, about: [0, 0, 0] });
  let hovered = $state.raw<Vec3>();

  const wanted = $derived(
    [anatomy.magnitude, ...fields.map(({ volume }) => volume), mask]
      .map((volume) => volume?.data.float32)
      .join(),
  );

  async function load(key: string): Promise<void> {
    const held = loaded ? [loaded.magnitude, ...loaded.fields, loaded.mask] : [];
    const layerOf = async (volume: StoredVolume): Promise<Layer> =>
      held.find((layer) => layer?.id === volume.data.float32) ?? {
        id: volume.data.float32,
        voxels: await api.voxels(volume),
      };
    const grid = anatomy.magnitude;
    const [magnitude, maskLayer, fieldLayers] = await Promise.all([
      layerOf(grid),
      mask && layerOf(mask),
      Promise.all(fields.map(({ volume }) => layerOf(volume))),
    ]);
    if (key !== wanted) return;
    if (loaded?.magnitude !== magnitude) {
      crosshair = clampToGrid(grid, indicesOf(grid, anatomy.centreMm));
      [zoom, hovered] = [{ ...zoom, about: crosshair }, undefined];
    }
    loaded = { key, scale, backdrop: anatomy, grid, magnitude, fields: fieldLayers, mask: maskLayer };
  }

  $effect(() => {
    const key = wanted;
    untrack(() => load(key)).catch((error: unknown) => (problem = messageOf(error)));
  });
  const focus = $derived(loaded && focusMm && clampToGrid(loaded.grid, indicesOf(loaded.grid, focusMm)));
  const focusKey = $derived(focus?.join());
  $effect(() => {
    if (focusKey) untrack(() => (crosshair = focus ?? crosshair));
  });
  $effect(() => {
    if (loaded) oncrosshair?.(positionMm(loaded.grid, crosshair));
  });

  const scenes = $derived.by(() => {
    if (!loaded) return [];
    const { backdrop, grid, magnitude } = loaded;
    return loaded.fields.map((field) => ({
      grid,
      magnitude,
      field,
      whiteLevel: backdrop.whiteLevel,
      scale: loaded?.key === wanted ? scale : (loaded?.scale ?? scale),
      opacity,
      frame: zoomed(backdrop.frame, zoom.about, zoom.factor),
    }));
  });
  const show = (value: number, decimals: number): string => (scale.low < 0 ? signed : fixed)(value, decimals);
  const end = (value: number): string =>
    `${show(value, String(+value.toPrecision(3)).split('.')[1]?.length ?? 0)} ${scale.unit}`;
  const planes = $derived(loaded ? planesOf(loaded.grid) : []);
  const probe = $derived(hovered ?? crosshair);
</script>

{#snippet cannotDraw(error: unknown)}
  <div class="message stack">
    <Callout>The images cannot be drawn: {messageOf(error)}. The shim and its export still work.</Callout>
    <button onclick={() => graphics.tryAgain()}>Draw again</button>
  </div>
{/snippet}

<div class="viewer" class:warns={maskWarns} aria-busy={!problem && loaded?.key !== wanted}>
  {#key views}
    {#await views}
      <p class="message muted" aria-busy="true">Loading the viewer…</p>
    {:then SliceView}
      {#if problem}
        <div class="message"><Callout>{problem}</Callout></div>
      {:else if drawingFault}
        {@render cannotDraw(drawingFault)}
      {:else}
        <div class="panes" class:single={fields.length === 1}>
          {#each scenes as scene, row (row)}
            {#each planes as plane, column (column)}
              <Pane
                View={SliceView}
                {scene}
                {plane}
                title={fields.length > 1 ? fields[row].title : undefined}
                mask={loaded?.mask?.voxels}
                {tool}
                bind:crosshair
                onhover={(voxel) => (hovered = voxel)}
                onerror={(error) => (drawingFault = error)}
              />
            {/each}
          {/each}
        </div>
      {/if}
    {:catch error}
      {@render cannotDraw(error)}
    {/await}
  {/key}

  <div class="row legend">
    <div class="readout" aria-label="Value under the cursor" role="group">
      {#if loaded}
        {@const { grid } = loaded}
        <div>
          {#each loaded.fields as { voxels }, row (row)}
            {@const value = voxels[offsetOf(grid, probe)]}
            <span>
              {fields[row].title}
              <strong>
                {Number.isNaN(value) ? 'no value' : `${show(value, scale.high < 5 ? 2 : 1)} ${scale.unit}`}
              </strong>
            </span>
          {/each}
        </div>
        <div class="hint">
          {positionMm(grid, probe)
            .map((mm, row) => `${(mm < 0 ? 'LPI' : 'RAS')[row]} ${fixed(Math.abs(mm), 1)}`)
            .join(' · ')} mm
        </div>
      {/if}
    </div>
    <label class="row hint">
      Zoom <input
        type="range"
        min="1"
        max="6"
        step="0.25"
        value="1"
        oninput={({ currentTarget }) => (zoom = { factor: currentTarget.valueAsNumber, about: crosshair })}
      />
    </label>
    <label class="row hint">
      Colour <input type="range" min="0" max="1" step="0.05" bind:value={opacity} />
    </label>
    <div class="scale" role="img" aria-label="Colour scale from {end(scale.low)} to {end(scale.high)}">
      <div style:background={gradientOf(scale)}></div>
      <span>{end(scale.low)}</span><span>{scale.low < 0 ? 0 : ''}</span><span>{end(scale.high)}</span>
    </div>
  </div>
</div>

<style>
  .viewer {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
  }
  .warns {
    --outline: #ffd21f;
  }
  .message {
    place-self: center;
    max-width: 30rem;
  }
  .message button {
    place-self: center;
  }
  .panes {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    grid-auto-rows: minmax(0, 1fr);
    gap: 2px;
    background: var(--line);
  }
  .panes.single {
    grid-template-columns: minmax(0, 4fr) minmax(0, 3fr);
  }
  .panes.single > :global(:first-child) {
    grid-row: span 2;
  }
  .legend {
    gap: 1rem;
    padding: 0.4rem 1rem;
  }
  .readout {
    flex: 1;
    min-height: 2.65rem;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
  .readout span {
    display: inline-block;
    min-width: 8rem;
  }
  .readout span + span {
    margin-left: 0.6rem;
  }
  .legend input {
    width: 4.5rem;
  }
  .scale {
    display: grid;
    grid-template-columns: 1fr auto 1fr;
    flex: 0 1 15rem;
    white-space: nowrap;
    font-size: 0.87rem;
  }
  .scale div {
    grid-column: span 3;
    height: 0.8rem;
    border-radius: 2px;
  }
  .scale span:last-child {
    text-align: right;
  }
</style>
