<!-- @component Linked views of each field, on one colour scale and at one size. All volumes lie on one grid. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { StoredBackdrop, StoredVolume, Vec3 } from '../../electron/contract/index.ts';
  import Callout from '../controls/Callout.svelte';
  import { messageOf } from '../format.ts';
  import { api } from '../state/api.ts';
  import type { ColourScale } from './colours.ts';
  import { frameAbout, frameOf, regionOf, zoomed } from './frames.ts';
  import {
    axisDirection,
    clampToGrid,
    dot,
    indicesOf,
    offsetOf,
    planesToShow,
    positionMm,
  } from './geometry.ts';
  import { graphics } from './graphics.svelte.ts';
  import { layoutOf } from './layout.ts';
  import Mosaic from './Mosaic.svelte';
  import Pane from './Pane.svelte';
  import type { Scene } from './picture.ts';
  import Readout from './Readout.svelte';
  import { sliceAt, type Sliced, sliceNumber } from './slice-numbers.ts';
  import Toolbar from './Toolbar.svelte';
  import type { Tool } from './tools.ts';
  import { viewStateHere } from './view-state.svelte.ts';

  interface Props {
    anatomy: StoredBackdrop;
    fields: readonly { readonly title: string; readonly volume: StoredVolume }[];
    scale: ColourScale;
    /** The views open on it, and the field outside it is dimmed. */
    mask?: StoredVolume;
    /** Voxels to be wary of. */
    faults?: StoredVolume;
    /** The scan whose slices are numbered. By default, the anatomy. */
    numbered?: Sliced;
    /** Its slices are drawn too. */
    isTarget?: boolean;
    isEditing?: boolean;
    tool?: Tool;
    opacity?: number;
    oncrosshair?: (positionMm: Vec3) => void;
  }

  let {
    anatomy,
    fields,
    scale,
    mask,
    faults,
    numbered,
    isTarget,
    isEditing = false,
    tool,
    opacity = 0.7,
    oncrosshair,
  }: Props = $props();

  const view = $derived.by(viewStateHere());
  const views = $derived((void graphics.generation, graphics.views()));
  /** A view's failure counts only until the views are built anew. */
  let drawingFault = $derived.by((): unknown => void graphics.generation);

  /** What is on screen. It changes all at once, when every volume has arrived. */
  let loaded = $state.raw<{
    key: string;
    byHash: ReadonlyMap<string, Float32Array>;
    scale: ColourScale;
    backdrop: StoredBackdrop;
    magnitude: Float32Array;
    fields: (readonly [title: string, voxels: Float32Array])[];
    mask?: Float32Array;
    faults?: Float32Array;
  }>();
  let problem = $state<string>();
  let hovered = $state.raw<Vec3>();
  let width = $state(0);
  let height = $state(0);

  const volumes = $derived([anatomy.magnitude, ...fields.map(({ volume }) => volume), mask, faults]);
  const wanted = $derived(volumes.map((volume) => volume?.data.float32).join());

  async function load(key: string): Promise<void> {
    const entries = volumes
      .flatMap((volume) => volume ?? [])
      .map(async (volume) => {
        const hash = volume.data.float32;
        return [hash, loaded?.byHash.get(hash) ?? (await api.voxels(volume))] as const;
      });
    const byHash = new Map(await Promise.all(entries));
    if (key !== wanted) return;
    const voxelsOf = ({ data }: StoredVolume): Float32Array => byHash.get(data.float32) ?? new Float32Array();
    // The views must not move under a tool that is drawing the mask.
    const isDrawn = loaded && tool && (tool.kind !== 'solid' || tool.ondrag);
    const region = mask && !isDrawn ? regionOf(mask, voxelsOf(mask)) : undefined;
    if (region) view.follow(region);
    if (loaded?.magnitude !== voxelsOf(anatomy.magnitude)) hovered = undefined;
    loaded = {
      key,
      byHash,
      scale,
      backdrop: anatomy,
      magnitude: voxelsOf(anatomy.magnitude),
      fields: fields.map(({ title, volume }) => [title, voxelsOf(volume)]),
      mask: mask && voxelsOf(mask),
      faults: faults && voxelsOf(faults),
    };
  }

  $effect(() => {
    const key = wanted;
    untrack(() => load(key)).catch((error: unknown) => (problem = messageOf(error)));
  });

  const backdrop = $derived(loaded?.backdrop ?? anatomy);
  const grid = $derived(backdrop.magnitude);
  const usualScale = $derived(loaded && loaded.key !== wanted ? loaded.scale : scale);
  const scenes = $derived.by((): Scene[] => {
    if (!loaded) return [];
    const { level, width: window } = view.window;
    const shared = {
      grid,
      magnitude: loaded.magnitude,
      greys: [
        (level - window / 2) * backdrop.whiteLevel,
        (level + window / 2) * backdrop.whiteLevel,
      ] as const,
      scale: view.ranged(usualScale),
      opacity: view.opacities[opacity] ?? opacity,
      mask: loaded.mask,
      dimsOutside: view.dimsOutside,
    };
    return loaded.fields.map(([, field]) => ({ ...shared, field }));
  });

  const crosshair = $derived(
    clampToGrid(grid, indicesOf(grid, view.crosshairMm ?? view.region?.insideMm ?? backdrop.centreMm)),
  );
  const crosshairMm = $derived(positionMm(grid, crosshair));
  $effect(() => oncrosshair?.(crosshairMm));

  const frame = $derived.by(() => {
    const whole = frameOf(grid, backdrop.frame);
    return view.frame ?? (view.region ? frameAbout(view.region, whole, isEditing) : whole);
  });
  const allPlanes = $derived(planesToShow(grid));
  const planes = $derived.by(() => {
    const maximised = allPlanes.filter(({ title }) => title === view.maximised);
    return maximised.length > 0 ? maximised : allPlanes;
  });
  const layout = $derived(
    layoutOf(
      planes.map(({ right, up }) => [frame.sizeMm[right.row], frame.sizeMm[up.row]]),
      Math.max(1, scenes.length),
      [width, height],
    ),
  );
  const hasSlices = $derived(grid.shape[planes[0].across.axis] > 1);
  const isMosaic = $derived(view.isMosaic && hasSlices);
  const tracks = (sizes: readonly number[]): string =>
    sizes.map((size) => `minmax(0, ${((100 * size) / sizes[0]).toFixed(2)}fr)`).join(' ');

  const scan = $derived(numbered ?? { grid });
  function numberAt(pointMm: Vec3): number | undefined {
    const slice = sliceAt(scan, pointMm);
    return slice === undefined ? undefined : sliceNumber(scan, slice);
  }
  const caption = $derived.by(() => {
    const [number, name] = [numberAt(crosshairMm), isTarget ? 'Target slice' : 'Slice'];
    return number === undefined ? 'Beyond the slices' : `${name} ${number}/${scan.grid.shape[2]}`;
  });
  /** The plane that lies most nearly in the numbered slices. */
  const captioned = $derived.by(() => {
    const agreements = planes.map(({ across }) =>
      Math.abs(dot(axisDirection(grid, across.axis), axisDirection(scan.grid, 2))),
    );
    return agreements.indexOf(Math.max(...agreements));
  });
  const shared = $derived({
    view,
    onhover: (voxel?: Vec3) => void (hovered = voxel),
    onerror: (error: unknown) => void (drawingFault = error),
  });
</script>

{#snippet cannotDraw(error: unknown)}
  <div class="message stack">
    <Callout>The images cannot be drawn: {messageOf(error)}. The shim and its export still work.</Callout>
    <button onclick={() => graphics.tryAgain()}>Draw again</button>
  </div>
{/snippet}

<div class="viewer" aria-busy={!problem && loaded?.key !== wanted}>
  <div class="room" bind:clientWidth={width} bind:clientHeight={height}>
    {#key views}
      {#await views}
        <p class="message muted" aria-busy="true">Loading the viewer…</p>
      {:then View}
        {#if problem}
          <div class="message"><Callout>{problem}</Callout></div>
        {:else if drawingFault}
          {@render cannotDraw(drawingFault)}
        {:else if loaded && width > 0 && isMosaic}
          <div class="panes mosaics">
            {#each scenes as scene, field (field)}
              <Mosaic
                {View}
                {...shared}
                {scene}
                plane={planes[0]}
                box={backdrop.frame}
                room={[width / scenes.length - 2, height]}
                title={loaded.fields[field][0]}
                {numberAt}
              />
            {/each}
          </div>
        {:else if loaded && width > 0}
          <div class="panes" style:grid-template="{tracks(layout.rows)} / {tracks(layout.columns)}">
            {#each scenes as scene, field (field)}
              {#each planes as plane, n (plane.title)}
                <Pane
                  {View}
                  {...shared}
                  {scene}
                  {plane}
                  {frame}
                  {crosshair}
                  {tool}
                  pixelsPerMm={layout.pixelsPerMm}
                  area={layout.areaOf(field, n)}
                  title={scenes.length > 1 ? loaded.fields[field][0] : undefined}
                  caption={n === captioned ? caption : undefined}
                  hasScaleBar={field === scenes.length - 1 && n === planes.length - 1}
                  canMaximise={allPlanes.length > 1}
                  faults={loaded.faults}
                  target={isTarget ? numbered : undefined}
                />
              {/each}
            {/each}
          </div>
        {/if}
      {:catch error}
        {@render cannotDraw(error)}
      {/await}
    {/key}
  </div>

  <div class="row legend">
    <Readout
      values={loaded?.fields.map(([title, voxels]) => [
        title,
        voxels[offsetOf(grid, hovered ?? crosshair)],
      ]) ?? fields.map(({ title }) => [title, NaN])}
      pointMm={positionMm(grid, hovered ?? crosshair)}
      scale={usualScale}
    />
    <Toolbar
      {view}
      scale={usualScale}
      usualOpacity={opacity}
      hasMask={mask !== undefined}
      {hasSlices}
      onzoom={(factor) => (view.frame = zoomed(frame, crosshairMm, factor))}
    />
  </div>
</div>

<style>
  .viewer {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
  }
  .room {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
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
    gap: 2px;
    background: var(--line);
  }
  .mosaics {
    grid-auto-flow: column;
    grid-auto-columns: minmax(0, 1fr);
  }
  .legend {
    flex-wrap: wrap;
    gap: 0.2rem 0.8rem;
    padding: 0.35rem 0.8rem;
  }
</style>
