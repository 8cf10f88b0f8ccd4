<script lang="ts">
  import type { MaskShape, Vec3 } from '../../../electron/contract/index.ts';
  import FileButton from '../../controls/FileButton.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import PointFields from '../../controls/PointFields.svelte';
  import Slider from '../../controls/Slider.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { api } from '../../state/api.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { anglesDegOf, turnedBy } from '../../viewer/solids.ts';
  import CordFields from './CordFields.svelte';

  interface Props {
    session: OpenSession;
    shape: MaskShape;
    crosshairMm: Vec3;
    onchange: (shape: MaskShape) => void;
  }

  let { session, shape, crosshairMm, onchange }: Props = $props();
</script>

{#if shape.kind === 'brain'}
  {@const brain = shape}
  <Slider
    label="Tightness"
    unit="%"
    min={5}
    max={95}
    value={Math.round(100 * brain.fraction)}
    onchange={(percent) => onchange({ ...brain, fraction: percent / 100 })}
  />
  <Slider
    label="Tighter at the top by"
    unit="%"
    min={-100}
    max={100}
    value={Math.round(100 * brain.gradient)}
    onchange={(percent) => onchange({ ...brain, gradient: percent / 100 })}
  />
{:else if shape.kind === 'threshold'}
  <Slider
    label="Brighter than"
    unit="%"
    min={0}
    max={150}
    value={Math.round(100 * shape.fraction)}
    onchange={(percent) => onchange({ kind: 'threshold', fraction: percent / 100 })}
  />
{:else if shape.kind === 'cord'}
  <CordFields {session} cord={shape} {onchange} />
{:else if shape.kind === 'box' || shape.kind === 'sphere' || shape.kind === 'voxel'}
  {@const solid = shape}
  {@const isFromScan = solid.kind === 'voxel' && solid.axes !== undefined}
  {#if solid.kind === 'voxel'}
    <FileButton
      label="Read from a spectroscopy file…"
      onchoose={([file]) =>
        session.attempt(async () => onchange({ kind: 'voxel', ...(await api.mrsVoxel(file)) }))}
    />
    <TextField
      label="Or as a Siemens console shows it"
      value={undefined}
      placeholder="L41.6 P21.6 F5, T>C17>S3, 10, 20x40x20"
      onchange={(text) =>
        text && session.attempt(async () => onchange({ kind: 'voxel', ...(await api.readVoxel(text)) }))}
    />
  {/if}
  <PointFields
    legend="Centre"
    labels={['Right', 'Anterior', 'Superior']}
    values={solid.centreMm}
    onchange={(centreMm) =>
      onchange({ ...solid, centreMm, ...(solid.kind === 'voxel' && { correctedByMm: undefined }) })}
  />
  {#if solid.kind === 'sphere'}
    <NumberField
      label="Radius"
      unit="mm"
      value={solid.radiusMm}
      min={0.1}
      max={2000}
      usual={[1, 300]}
      onchange={(radiusMm) => onchange({ ...solid, radiusMm })}
    />
  {:else}
    <PointFields
      legend="Size"
      labels={isFromScan ? ['Edge 1', 'Edge 2', 'Edge 3'] : ['R–L', 'A–P', 'S–I']}
      values={solid.sizeMm}
      min={0.1}
      onchange={(sizeMm) => onchange({ ...solid, sizeMm })}
    />
    {#if solid.kind === 'box'}
      <PointFields
        legend="Rotation"
        unit="°"
        labels={['About R', 'About A', 'About S']}
        values={anglesDegOf(solid)}
        min={-180}
        max={180}
        onchange={(anglesDeg) => onchange({ ...solid, axes: turnedBy(anglesDeg) })}
      />
    {/if}
  {/if}
  {#if !isFromScan}
    <button onclick={() => onchange({ ...solid, centreMm: crosshairMm })}>Centre on the crosshair</button>
    <p class="hint">In the viewer, drag its inside to move it and its edge to resize it.</p>
  {/if}
{/if}
