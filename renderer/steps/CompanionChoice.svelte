<!-- @component The spectroscopy voxels and respiratory logs that came with the scans, and which of each is used. -->
<script lang="ts">
  import type { MaskOperation, ScanFacts } from '../../electron/contract/index.ts';
  import type { OpenSession } from '../state/session.svelte.ts';

  let { session, facts }: { session: OpenSession; facts: ScanFacts } = $props();

  const logs = $derived(session.view.results.import?.logs ?? []);
  const realtime = $derived(session.settings.shim.realtime);

  const clock = (ms: number): string => new Date(ms).toISOString().slice(11, 19);

  type Log = (typeof logs)[number];

  const spanOf = ({ startMs, stopMs, sidecars }: Log): string =>
    sidecars
      ? `${Math.round(startMs / 1000)} to ${Math.round(stopMs / 1000)} s from the start of its scan`
      : `${clock(startMs)} to ${clock(stopMs)}`;

  /** A mask that already has a voxel from a file follows the choice. */
  function chooseVoxel({ title, shape }: ScanFacts['voxels'][number]): void {
    const moved = (operation: MaskOperation): MaskOperation =>
      'shape' in operation && operation.shape.kind === 'voxel' && operation.shape.origin
        ? { ...operation, shape: { kind: 'voxel', ...shape } }
        : operation;
    session.change('mask', { voxel: title, operations: session.settings.mask.operations.map(moved) });
  }

  function chooseLog({ name, hash, sidecars }: Log): void {
    if (realtime)
      session.change('shim', { realtime: { ...realtime, log: { name, hash, sidecars: sidecars?.slice() } } });
  }
</script>

{#if facts.voxels.length > 0}
  <fieldset class="field">
    <legend>Spectroscopy voxel, for a voxel shim</legend>
    {#each facts.voxels as voxel (voxel.title)}
      <label class="row">
        <input
          type="radio"
          name="voxel"
          checked={voxel.title === facts.voxel}
          disabled={voxel.mismatch !== undefined}
          onchange={() => chooseVoxel(voxel)}
        />
        <span class="voxel">
          {voxel.title}
          <small class="muted">{voxel.shape.sizeMm.map((mm) => +mm.toFixed(1)).join(' × ')} mm</small>
          {#if voxel.mismatch}<small class="mismatch">It {voxel.mismatch}.</small>{/if}
        </span>
      </label>
    {/each}
  </fieldset>
{/if}
{#if logs.length > 0}
  <fieldset class="field">
    <legend>Respiratory log{realtime ? '' : ', unused in a static shim'}</legend>
    {#each logs as log, index (index)}
      <label class="row">
        <input
          type="radio"
          name="log"
          checked={realtime !== undefined && log.hash === facts.log}
          disabled={!realtime}
          onchange={() => chooseLog(log)}
        />
        <span>{log.name} <small class="muted">{spanOf(log)}</small></span>
      </label>
    {/each}
  </fieldset>
{/if}

<style>
  span {
    overflow-wrap: anywhere;
  }
  .voxel::first-letter {
    text-transform: uppercase;
  }
  small {
    display: block;
  }
  .mismatch {
    color: var(--caution);
  }
</style>
