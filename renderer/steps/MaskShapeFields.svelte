<script lang="ts">
  import type { MaskShape, Vec3 } from '../../electron/api-types.ts';
  import NumberField from '../controls/NumberField.svelte';
  import Slider from '../controls/Slider.svelte';

  let {
    shape,
    crosshairMm,
    onchange,
  }: { shape: MaskShape; crosshairMm: Vec3; onchange: (shape: MaskShape) => void } = $props();

  function replaced([x, y, z]: Vec3, axis: number, value: number): Vec3 {
    return [axis === 0 ? value : x, axis === 1 ? value : y, axis === 2 ? value : z];
  }
</script>

{#snippet triple(
  legend: string,
  labels: readonly string[],
  values: Vec3,
  min: number,
  set: (values: Vec3) => void,
)}
  <fieldset>
    <legend>{legend}</legend>
    <div class="row even">
      {#each labels as label, axis (label)}
        <NumberField
          {label}
          value={+values[axis].toFixed(1)}
          {min}
          max={2000}
          onchange={(value) => set(replaced(values, axis, value))}
        />
      {/each}
    </div>
  </fieldset>
{/snippet}

{#if shape.kind === 'threshold'}
  <Slider
    label="Brighter than"
    unit="%"
    min={0}
    max={150}
    value={Math.round(100 * shape.fraction)}
    onchange={(percent) => onchange({ kind: 'threshold', fraction: percent / 100 })}
  />
{:else if shape.kind === 'box' || shape.kind === 'sphere'}
  {@const solid = shape}
  {@render triple('Centre (mm)', ['Right', 'Anterior', 'Superior'], solid.centreMm, -2000, (centreMm) =>
    onchange({ ...solid, centreMm }),
  )}
  <button onclick={() => onchange({ ...solid, centreMm: crosshairMm })}>Centre on the crosshair</button>
  {#if solid.kind === 'box'}
    {@render triple('Size (mm)', ['R–L', 'A–P', 'S–I'], solid.sizeMm, 0.1, (sizeMm) =>
      onchange({ ...solid, sizeMm }),
    )}
  {:else}
    <NumberField
      label="Radius (mm)"
      value={solid.radiusMm}
      min={0.1}
      max={2000}
      onchange={(radiusMm) => onchange({ ...solid, radiusMm })}
    />
  {/if}
{:else if shape.kind === 'file'}
  <p>{shape.file.name}</p>
{/if}
