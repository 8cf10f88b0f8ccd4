<script lang="ts">
  import type { Attachment, StoredDesign, Vec3, WireDesign } from '../../electron/contract/index.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import FileButton from '../controls/FileButton.svelte';
  import Callout from '../controls/Callout.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import PointFields from '../controls/PointFields.svelte';
  import Segments from '../controls/Segments.svelte';
  import { signed } from '../format.ts';
  import type { Rules } from '../numbers/judge.ts';
  import type { Activity } from '../state/activity.svelte.ts';
  import { api } from '../state/api.ts';
  import { hardware } from '../state/hardware-api.ts';
  import { holdBack } from '../state/unresolved.ts';
  import { vec3 } from '../viewer/geometry.ts';
  import ChannelViewer from './ChannelViewer.svelte';
  import { type Draft, newCoil } from './draft.ts';
  import WirePicture from './WirePicture.svelte';

  let { activity, onopen }: { activity: Activity; onopen: (draft: Draft) => void } = $props();

  const COLUMNS = ['Centre R', 'Centre A', 'Centre S', 'Normal R', 'Normal A', 'Normal S', 'Radius'];
  const AXES = ['Right', 'Anterior', 'Superior'];

  function rulesOf(column: string): Rules {
    if (column === 'Radius') return { unit: 'mm', positive: true, usual: [5, 500] };
    return column.startsWith('Centre') ? { unit: 'mm', min: -2000, max: 2000 } : {};
  }

  let from = $state<'cad' | 'loops'>('cad');
  let cad = $state.raw<Attachment>();
  let loops = $state.raw([[0, -110, 0, 0, 1, 0, 45]]);
  let placing = $state.raw<Omit<WireDesign, 'source'>>({
    flip: [1, 1, 1],
    offsetMm: [0, 0, 0],
    b0: 'feet',
    centreMm: [0, 0, 0],
    sideMm: 260,
  });
  let result = $state.raw<{ design: WireDesign; coil: StoredDesign }>();
  let channel = $state(0);

  const design = $derived.by((): WireDesign | undefined => {
    const triple = (row: readonly number[], first: number): Vec3 => vec3((axis) => row[first + axis]);
    if (from === 'cad') return cad && { ...placing, source: { cad } };
    return {
      ...placing,
      source: {
        loops: loops.map((row) => ({ centreMm: triple(row, 0), normal: triple(row, 3), radiusMm: row[6] })),
      },
    };
  });

  function update(change: () => unknown): void {
    void activity.run(async () => {
      await change();
      const wanted = design;
      const coil = wanted && (await hardware.design(wanted));
      if (wanted === design) result = wanted && coil && { design: wanted, coil };
    });
  }

  const place = (part: Partial<typeof placing>): void => update(() => (placing = { ...placing, ...part }));
</script>

<h2>A coil from its wires</h2>
<div class="row top">
  <Segments
    label="The wires are"
    value={from}
    options={[
      ['cad', 'In a CAD file'],
      ['loops', 'Circular loops'],
    ]}
    onchange={(value) => update(() => (from = value))}
  />
  <Segments
    label="B0 points to the"
    value={placing.b0}
    options={[
      ['feet', 'Feet'],
      ['head', 'Head'],
    ]}
    onchange={(b0) => place({ b0 })}
  />
  {#if from === 'cad'}
    <FileButton
      label={cad?.name ?? 'Choose the file of points…'}
      onchoose={([file]) => update(async () => (cad = await api.attach(file)))}
    />
  {/if}
  <button
    class="primary"
    disabled={!result || result.design !== design}
    onclickcapture={holdBack}
    onclick={() =>
      result &&
      onopen(
        newCoil(result.coil.fields, result.coil.wires.length, {
          wires: result.coil.wires,
          mounting: { fixedTo: 'table', position: 'HFS', tableMm: [0, 0, 0] },
        }),
      )}
  >
    Next: name and limits
  </button>
</div>
{#if from === 'loops'}
  <table class="dense">
    <thead>
      <tr>
        <th>In mm</th>{#each COLUMNS as title (title)}<th class="number">{title}</th>{/each}<th></th>
      </tr>
    </thead>
    <tbody>
      {#each loops as row, c (c)}
        <tr>
          <th scope="row">ch{c}</th>
          {#each COLUMNS as title, n (title)}
            <td>
              <NumberField
                compact
                {...rulesOf(title)}
                label="{title} of ch{c}"
                value={row[n]}
                onchange={(value) => update(() => (loops = loops.with(c, row.with(n, value))))}
              />
            </td>
          {/each}
          <td>
            <button
              aria-label="Remove ch{c}"
              disabled={loops.length === 1}
              onclickcapture={holdBack}
              onclick={() => update(() => (loops = loops.toSpliced(c, 1)))}
            >
              ×
            </button>
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
  <div>
    <button onclick={() => update(() => (loops = [...loops, loops[loops.length - 1]]))}>Add a loop</button>
  </div>
{/if}
<div class="placing">
  <fieldset class="field">
    <legend>Flip axes</legend>
    {#each ['x', 'y', 'z'] as name, axis (name)}
      <Checkbox
        label={name}
        checked={placing.flip[axis] < 0}
        onchange={() => place({ flip: vec3((n) => placing.flip[n] * (n === axis ? -1 : 1)) })}
      />
    {/each}
  </fieldset>
  <PointFields
    legend="Offset, after the flip"
    labels={AXES}
    values={placing.offsetMm}
    onchange={(offsetMm) => place({ offsetMm })}
  />
  <PointFields
    legend="Centre of the field of view"
    labels={['R', 'A', 'S']}
    values={placing.centreMm}
    onchange={(centreMm) => place({ centreMm })}
  />
  <NumberField
    label="Field of view"
    unit="mm"
    value={placing.sideMm}
    min={20}
    max={600}
    onchange={(sideMm) => place({ sideMm })}
  />
</div>
{#if result}
  {@const { wires, atCentre, view } = result.coil}
  {@const shown = Math.min(channel, wires.length - 1)}
  <WirePicture {wires} {channel} />
  <Callout>
    +1 A in ch{shown}, along the arrows, gives <strong>{signed(atCentre[shown], 2)} Hz</strong> in the middle of
    the field of view. Confirm the sign with one measured map.
  </Callout>
  <ChannelViewer fields={view} bind:channel />
{/if}

<style>
  .top {
    align-items: end;
    gap: 1rem;
  }
  .top > .primary {
    margin-left: auto;
  }
  .placing {
    display: grid;
    grid-template-columns: 5rem 1fr 1fr 7rem;
    align-items: start;
    gap: 0.5rem 1.5rem;
  }
  .placing > :global(.number-field) {
    margin-top: 1.7rem;
  }
  .placing > :global(.number-query) {
    grid-column: 3 / -1;
  }
  .placing .field {
    gap: 0;
  }
  td button {
    padding-block: 0.15rem;
  }
</style>
