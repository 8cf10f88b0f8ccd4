<!-- @component The settings of the operation that is selected. -->
<script lang="ts">
  import type { MaskOperation, Vec3 } from '../../../electron/contract/index.ts';
  import FileButton from '../../controls/FileButton.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Segments from '../../controls/Segments.svelte';
  import Select from '../../controls/Select.svelte';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { newShape, SHAPE_TITLES, type ShapeKind } from './operations.ts';
  import ShapeFields from './ShapeFields.svelte';

  interface Props {
    session: OpenSession;
    operation: MaskOperation;
    isFirst: boolean;
    crosshairMm: Vec3;
    onchange: (operation: MaskOperation) => void;
  }

  let { session, operation, isFirst, crosshairMm, onchange }: Props = $props();

  // A file is only the shape once one has been chosen, but its button must show before that.
  let kind = $derived.by(() => ('shape' in operation ? operation.shape.kind : undefined));
</script>

{#if operation.mode === 'grow'}
  <NumberField
    label="Distance; negative shrinks"
    unit="mm"
    value={operation.byMm}
    min={-500}
    max={500}
    usual={[-50, 50]}
    onchange={(byMm) => onchange({ mode: 'grow', byMm })}
  />
{:else if operation.mode === 'soften'}
  {@const soften = operation}
  <div class="row even">
    <Select
      label="Edge"
      value={soften.profile}
      options={[
        ['linear', 'Linear'],
        ['gaussian', 'Gaussian'],
        ['2levels', 'Two levels'],
      ]}
      onchange={(profile) => onchange({ ...soften, profile })}
    />
    <NumberField
      label="Width"
      unit="mm"
      value={soften.widthMm}
      min={0.1}
      max={500}
      onchange={(widthMm) => onchange({ ...soften, widthMm })}
    />
  </div>
  {#if soften.profile === '2levels'}
    <NumberField
      label="Weight of the outer level"
      value={soften.level}
      min={0}
      max={1}
      step={0.1}
      onchange={(level) => onchange({ ...soften, level })}
    />
  {/if}
{:else if kind !== undefined && kind !== 'stroke'}
  {@const { mode, shape } = operation}
  <Select
    label="Shape"
    value={kind}
    options={Object.entries(SHAPE_TITLES) as [ShapeKind, string][]}
    onchange={(chosen) => {
      kind = chosen;
      const imported = session.facts?.voxels.find(({ title }) => title === session.facts?.voxel);
      if (chosen === 'voxel' && imported) onchange({ mode, shape: { kind: chosen, ...imported.shape } });
      else if (chosen !== 'file') onchange({ mode, shape: newShape(chosen, crosshairMm) });
    }}
  />
  {#if !isFirst || mode !== 'add'}
    <Segments
      label="Combine"
      value={mode}
      options={[
        ['add', 'Add'],
        ['subtract', 'Subtract'],
        ['intersect', 'Intersect'],
      ]}
      onchange={(chosen) => onchange({ mode: chosen, shape })}
    />
  {/if}
  {#if kind === 'file'}
    <FileButton
      label="Choose a NIfTI mask…"
      accept=".nii,.gz"
      onchoose={([chosen]) =>
        session.attach(chosen, (file) => onchange({ mode, shape: { kind: 'file', file } }))}
    />
  {:else}
    <ShapeFields {session} {shape} {crosshairMm} onchange={(changed) => onchange({ mode, shape: changed })} />
  {/if}
{/if}
