<script lang="ts">
  import type { MaskShape, Settings, Vec3 } from '../../electron/api-types.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import Facts from '../controls/Facts.svelte';
  import FileButton from '../controls/FileButton.svelte';
  import Segments from '../controls/Segments.svelte';
  import Slider from '../controls/Slider.svelte';
  import { fixed } from '../format.ts';
  import type { OpenSession } from '../state/session.svelte.ts';
  import type { Brush } from '../viewer/brush.ts';
  import { diverging } from '../viewer/colours.ts';
  import Viewer from '../viewer/Viewer.svelte';
  import MaskShapeFields from './MaskShapeFields.svelte';
  import StepFrame from './StepFrame.svelte';

  type Operations = Settings['mask']['operations'];

  let { session }: { session: OpenSession } = $props();

  const map = $derived(session.view.results.fieldMap);
  const mask = $derived(session.view.results.mask);
  const operations = $derived(session.settings.mask.operations);
  const base = $derived(operations[0].shape);
  // A file is only the base once one has been chosen, but its button must show before that.
  let kind = $derived(base.kind);

  let crosshairMm = $state.raw<Vec3>([0, 0, 0]);
  let tool = $state<'move' | 'add' | 'subtract'>('move');
  let radiusMm = $state(8);
  let isBall = $state(false);
  let past = $state.raw<Operations[]>([]);
  let future = $state.raw<Operations[]>([]);

  function edit(next: Operations): void {
    [past, future] = [[...past, operations], []];
    session.change('mask', { operations: next });
  }

  /** Strokes are saved with the session, so those made before it was reopened can be undone too. */
  const canUndo = $derived(past.length > 0 || operations.length > 1);

  function undo(): void {
    if (!canUndo) return;
    const previous = past.at(-1) ?? operations.slice(0, -1);
    [past, future] = [past.slice(0, -1), [...future, operations]];
    session.change('mask', { operations: previous });
  }

  function redo(): void {
    const next = future.at(-1);
    if (!next) return;
    [past, future] = [[...past, operations], future.slice(0, -1)];
    session.change('mask', { operations: next });
  }

  function setBase(shape: MaskShape): void {
    edit([{ mode: 'add', shape }, ...operations.slice(1)]);
  }

  function chooseKind(chosen: MaskShape['kind']): void {
    kind = chosen;
    if (chosen === 'threshold') setBase({ kind: chosen, fraction: 0.1 });
    if (chosen === 'box') setBase({ kind: chosen, centreMm: crosshairMm, sizeMm: [80, 80, 60] });
    if (chosen === 'sphere') setBase({ kind: chosen, centreMm: crosshairMm, radiusMm: 40 });
  }

  const brush = $derived.by((): Brush | undefined => {
    const mode = tool;
    if (mode === 'move') return undefined;
    return {
      radiusMm,
      erases: mode === 'subtract',
      onstroke: (pointsMm, axis) =>
        edit([
          ...operations,
          { mode, shape: { kind: 'stroke', pointsMm, radiusMm, acrossAxis: isBall ? undefined : axis } },
        ]),
    };
  });

  function shortcut(event: KeyboardEvent): void {
    const isTyping =
      event.target instanceof HTMLInputElement && ['text', 'number'].includes(event.target.type);
    const key = event.key.toLowerCase();
    if (isTyping || !(event.ctrlKey || event.metaKey) || !['z', 'y'].includes(key)) return;
    event.preventDefault();
    if (key === 'y' || event.shiftKey) redo();
    else undo();
  }

  const obstacle = $derived.by(() => {
    if (mask?.volumeMl === 0)
      return 'The mask is empty. Lower the threshold, move the shape onto the image, or paint a region.';
    return mask?.measuredMl === 0
      ? 'The field was not measured anywhere in the mask. Move the mask onto tissue.'
      : undefined;
  });
</script>

<svelte:window onkeydown={shortcut} />

<StepFrame {session} title="Choose the region to shim" {obstacle}>
  {#snippet stage()}
    {#if map}
      <Viewer
        anatomy={map}
        fields={[{ title: 'Field', volume: map.fieldHz }]}
        scale={diverging(map.limitHz)}
        mask={mask?.weights}
        {brush}
        opacity={0.3}
        oncrosshair={(positionMm) => (crosshairMm = positionMm)}
      />
    {/if}
  {/snippet}

  {#snippet panel()}
    <Segments
      label="Start from"
      value={kind}
      options={[
        ['threshold', 'Threshold'],
        ['box', 'Box'],
        ['sphere', 'Sphere'],
        ['file', 'File'],
      ]}
      onchange={chooseKind}
    />
    {#if kind === base.kind}<MaskShapeFields shape={base} {crosshairMm} onchange={setBase} />{/if}
    {#if kind === 'file'}
      <FileButton
        label="Choose a NIfTI mask…"
        accept=".nii,.gz"
        onchoose={([chosen]) => session.attach(chosen, (file) => setBase({ kind: 'file', file }))}
      />
    {/if}

    <Segments
      label="In the viewer"
      value={tool}
      options={[
        ['move', 'Crosshair'],
        ['add', 'Brush'],
        ['subtract', 'Eraser'],
      ]}
      onchange={(chosen) => (tool = chosen)}
    />
    {#if brush}
      <Slider
        label="Brush radius"
        unit="mm"
        min={1}
        max={50}
        value={radiusMm}
        onchange={(value) => (radiusMm = value)}
      />
      <Checkbox
        label="Reach through slices, as a ball"
        checked={isBall}
        onchange={(checked) => (isBall = checked)}
      />
    {/if}
    <div class="row even">
      <button disabled={!canUndo} title="Ctrl+Z" onclick={undo}>Undo</button>
      <button disabled={future.length === 0} title="Ctrl+Y" onclick={redo}>Redo</button>
      <button
        disabled={operations.length < 2}
        title="Remove all brush strokes"
        onclick={() => edit(operations.slice(0, 1))}
      >
        Clear
      </button>
    </div>
    {#if mask && (session.isBusy || session.isCurrent('mask'))}
      <Facts
        facts={[
          ['Mask volume', `${fixed(mask.volumeMl, 1)} mL`],
          ['With a reliable field', `${fixed(mask.measuredMl, 1)} mL`],
        ]}
      />
    {/if}
  {/snippet}
</StepFrame>
