<script lang="ts">
  import type { MaskShape } from '../../../electron/contract/index.ts';
  import FileButton from '../../controls/FileButton.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Segments from '../../controls/Segments.svelte';
  import Select from '../../controls/Select.svelte';
  import type { OpenSession } from '../../state/session.svelte.ts';

  type Cord = Extract<MaskShape, { kind: 'cord' }>;

  let { session, cord, onchange }: { session: OpenSession; cord: Cord; onchange: (cord: Cord) => void } =
    $props();

  // A file is only the source once one has been chosen, but its button must show before that.
  let source = $derived<'detect' | 'points' | 'file'>(
    cord.file ? 'file' : cord.pointsMm ? 'points' : 'detect',
  );
</script>

<Segments
  label="Centreline"
  value={source}
  options={[
    ['detect', 'Detect'],
    ['points', 'Click points'],
    ['file', 'File'],
  ]}
  onchange={(chosen) => {
    source = chosen;
    if (chosen !== 'file')
      onchange({ ...cord, file: undefined, pointsMm: chosen === 'points' ? [] : undefined });
  }}
/>
{#if source === 'points'}
  <p class="hint">
    Click the middle of the cord at two or more levels ({cord.pointsMm?.length ?? 0} so far). Click a point to remove
    it. The right button moves the crosshair.
  </p>
{:else if source === 'file'}
  <FileButton
    label={cord.file?.name ?? 'Choose a centreline image…'}
    accept=".nii,.gz"
    onchoose={([chosen]) =>
      session.attach(chosen, (file) => onchange({ ...cord, file, pointsMm: undefined }))}
  />
{/if}
<div class="row even">
  <Select
    label="Section"
    value={cord.profile}
    options={[
      ['cylinder', 'Cylinder'],
      ['box', 'Square'],
      ['gaussian', 'Gaussian'],
    ]}
    onchange={(profile) => onchange({ ...cord, profile })}
  />
  <NumberField
    label="Width"
    unit="mm"
    value={cord.diameterMm}
    min={1}
    max={200}
    usual={[5, 100]}
    onchange={(diameterMm) => onchange({ ...cord, diameterMm })}
  />
</div>
