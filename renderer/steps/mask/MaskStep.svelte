<script lang="ts">
  import type { MaskOperation, MaskShape, Vec3 } from '../../../electron/contract/index.ts';
  import Checkbox from '../../controls/Checkbox.svelte';
  import Facts from '../../controls/Facts.svelte';
  import Segments from '../../controls/Segments.svelte';
  import Select from '../../controls/Select.svelte';
  import Slider from '../../controls/Slider.svelte';
  import { fixed } from '../../format.ts';
  import { historyKey } from '../../state/history.svelte.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { diverging, sequential } from '../../viewer/colours.ts';
  import { vec3 } from '../../viewer/geometry.ts';
  import type { Solid } from '../../viewer/solids.ts';
  import type { Tool } from '../../viewer/tools.ts';
  import Viewer from '../../viewer/Viewer.svelte';
  import StepFrame from '../StepFrame.svelte';
  import OperationFields from './OperationFields.svelte';
  import OperationList from './OperationList.svelte';
  import { isSmallTarget, rowsOf, USUAL_PROTECTION, withStroke } from './operations.ts';
  import ShimPreview from './ShimPreview.svelte';

  let { session }: { session: OpenSession } = $props();

  const map = $derived.by(() => {
    const { fieldMap, b1Map } = session.view.results;
    if (session.isB1)
      return b1Map && { ...b1Map, frames: undefined, scale: sequential(b1Map.sumLimit, 'nT/V') };
    return fieldMap && { ...fieldMap, field: fieldMap.fieldHz, scale: diverging(session.fieldLimitHz) };
  });
  const mask = $derived(session.view.results.mask);
  const settings = $derived(session.settings.mask);
  let term = $state<'operations' | 'respiratory'>('operations');
  /** Which of the two lists is being edited. */
  const list = $derived(settings.respiratory ? term : 'operations');
  const operations = $derived(settings[list] ?? []);
  const region = $derived(list === 'respiratory' ? mask?.respiratory : mask);
  const rows = $derived(rowsOf(operations));

  let chosenRow = $state(0);
  let crosshairMm = $state.raw<Vec3>([0, 0, 0]);
  let pen = $state<'select' | 'add' | 'subtract'>('select');
  let radiusMm = $state(8);
  let isBall = $state(false);
  let dragged = $state.raw<Solid>();

  const selected = $derived(Math.min(chosenRow, rows.length - 1));
  const operation = $derived(rows.at(selected)?.[0]);

  const { history } = $derived(session);
  function edit(next: MaskOperation[]): void {
    const [wasSmall, isSmall] = [operations, next].map(isSmallTarget);
    session.change('mask', { [list]: next });
    // The best shim for a voxel or a cord spoils its surroundings, unless they are protected.
    const percent = session.settings.shim.protect?.percent;
    if (
      list === 'operations' &&
      !session.isB1 &&
      wasSmall !== isSmall &&
      percent === (isSmall ? undefined : USUAL_PROTECTION)
    )
      session.change('shim', { protect: isSmall ? { percent: USUAL_PROTECTION } : undefined });
  }

  const replace = (changed: MaskOperation): void => edit(rows.with(selected, [changed]).flat());
  /** The list is saved with the session, so what was done before it was reopened can be undone too. */
  const shortened = $derived(
    operations.length > 1 ? { ...settings, [list]: operations.slice(0, -1) } : undefined,
  );

  const tool = $derived.by((): Tool | undefined => {
    const mode = pen;
    if (mode !== 'select')
      return {
        kind: 'brush',
        radiusMm,
        erases: mode === 'subtract',
        onstroke(pointsMm, axis) {
          const shape: MaskShape = {
            kind: 'stroke',
            // Every stroke is sent and stored with each later one, so needless digits add up.
            pointsMm: pointsMm.map((point) => vec3((along) => Math.round(100 * point[along]) / 100)),
            radiusMm,
            acrossAxis: isBall ? undefined : axis,
          };
          edit(withStroke(operations, { mode, shape }));
        },
      };
    if (!operation || !('shape' in operation)) return undefined;
    const { shape } = operation;
    const reshape = (changed: MaskShape): void => replace({ ...operation, shape: changed });
    if (shape.kind === 'cord' && shape.pointsMm)
      return {
        kind: 'points',
        pointsMm: shape.pointsMm,
        onchange: (pointsMm) => reshape({ ...shape, pointsMm }),
      };
    if (shape.kind !== 'box' && shape.kind !== 'sphere' && shape.kind !== 'voxel') return undefined;
    // A voxel that was read from a scan must not slip under a stray click.
    if (shape.kind === 'voxel' && shape.axes) return { kind: 'solid', solid: shape };
    return {
      kind: 'solid',
      solid: dragged ?? shape,
      ondrag(solid, isDropped) {
        dragged = isDropped ? undefined : solid;
        if (isDropped) reshape(solid);
      },
    };
  });

  function shortcut(event: KeyboardEvent): void {
    const asked = historyKey(event);
    if (!asked) return;
    event.preventDefault();
    if (asked === 'redo') session.redo();
    else session.undo(shortened);
  }

  const obstacle = $derived.by(() => {
    if (region?.volumeMl === 0)
      return tool?.kind === 'points'
        ? 'The mask is empty. Click along the cord in the viewer.'
        : 'The mask is empty. Lower the threshold, move the shape onto the image, or paint a region.';
    return region?.measuredMl === 0
      ? 'The field was not measured anywhere in the mask. Move the mask onto tissue.'
      : undefined;
  });
</script>

<svelte:window onkeydown={shortcut} />

<StepFrame {session} title="Choose the region to shim" {obstacle}>
  {#snippet stage()}
    {#if map}
      <Viewer
        anatomy={mask ?? map}
        fields={[{ title: 'Field', volume: (mask ?? map).field }]}
        scale={map.scale}
        mask={region?.weights}
        {tool}
        isEditing
        numbered={settings.image === undefined ? { grid: map.magnitude, sidecar: map.sidecar } : undefined}
        opacity={0.35}
        oncrosshair={(positionMm) => (crosshairMm = positionMm)}
      />
    {/if}
  {/snippet}

  {#snippet panel()}
    <Select
      label="Draw on"
      value={settings.image ?? ''}
      options={[['', 'The field map'], ...session.companions]}
      onchange={(id) => session.change('mask', { image: id || undefined })}
    />
    {#if map?.frames || settings.respiratory}
      <Checkbox
        label="Another region for the breathing term"
        checked={settings.respiratory !== undefined}
        onchange={(isOwn) => {
          session.change('mask', { respiratory: isOwn ? settings.operations : undefined });
          term = 'respiratory';
        }}
      />
    {/if}
    {#if settings.respiratory}
      <Segments
        label="Edit the region of"
        value={list}
        options={[
          ['operations', 'The static term'],
          ['respiratory', 'The breathing term'],
        ]}
        onchange={(chosen) => (term = chosen)}
      />
    {/if}
    <OperationList
      {rows}
      {selected}
      {crosshairMm}
      onselect={(row) => ([chosenRow, pen] = [row, 'select'])}
      onchange={(changed) => edit(changed.flat())}
    >
      {#if operation}
        <OperationFields {session} {operation} isFirst={selected === 0} {crosshairMm} onchange={replace} />
      {/if}
    </OperationList>

    <Segments
      label="In the viewer"
      value={pen}
      options={[
        ['select', 'Pointer'],
        ['add', 'Brush'],
        ['subtract', 'Eraser'],
      ]}
      onchange={(chosen) => (pen = chosen)}
    />
    {#if pen !== 'select'}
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
      <button
        disabled={!history.canUndo && !shortened}
        title="Ctrl+Z"
        onclick={() => session.undo(shortened)}
      >
        Undo
      </button>
      <button disabled={!history.canRedo} title="Ctrl+Y" onclick={() => session.redo()}>Redo</button>
    </div>
    {#if region && (session.isBusy || session.isCurrent('mask'))}
      <Facts
        facts={[
          ['Mask volume', `${fixed(region.volumeMl, 1)} mL`],
          ['With a reliable field', `${fixed(region.measuredMl, 1)} mL`],
        ]}
      />
    {/if}
  {/snippet}

  {#snippet figures()}<ShimPreview {session} />{/snippet}
</StepFrame>
