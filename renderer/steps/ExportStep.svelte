<script lang="ts">
  import type { AppInfo } from '../../electron/contract/index.ts';
  import Callout from '../controls/Callout.svelte';
  import { fixed } from '../format.ts';
  import type { OpenSession } from '../state/session.svelte.ts';
  import ExportFrame from './ExportFrame.svelte';
  import FileSettings from './FileSettings.svelte';
  import SliceValueTable from './SliceValueTable.svelte';
  import { clipboardText, isStatic } from './value-text.ts';
  import ValueTable from './ValueTable.svelte';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  // Values that are stale, outside the limits or under a stop are never shown here, not even dimmed: someone might type them.
  const shim = $derived(
    session.showsValues && session.view.results.shim?.brokenLimits.length === 0
      ? session.view.results.shim
      : undefined,
  );

  const result = $derived.by(() => {
    if (!shim) return undefined;
    const { before, after, tables, groups, breathing, realtime } = shim;
    const fall = (from: number, to: number): string => `${fixed(from, 1)} → ${fixed(to, 1)} Hz`;
    const facts: [string, string][] = [
      [realtime ? 'Static SD' : 'SD', fall(before.stdHz, after.stdHz)],
      [realtime ? 'Static RMS' : 'RMS', fall(before.rmseHz, after.rmseHz)],
    ];
    const clipboard = clipboardText(tables, groups);
    if (!realtime || !breathing) return { facts, clipboard };
    const { series, meanPressure } = realtime;
    return {
      facts: [...facts, ['Temporal SD', fall(series.unshimmed.meanSdHz, series.realtime.meanSdHz)] as const],
      clipboard: `${clipboard}\nper unit of pressure from\t${meanPressure.toFixed(4)}\n${clipboardText(breathing.tables, groups)}`,
    };
  });
</script>

<ExportFrame {session} {info} {result}>
  {#snippet values()}
    {#if shim}
      {#if shim.scanner?.unknownBecause}
        <Callout>
          <p class="why">
            <strong>
              {shim.tables.some(({ changesOnly }) => changesOnly)
                ? 'Changes only.'
                : 'Some new values are unknown.'}
            </strong>
            Add each change to the value on the console, and check its limits there. {shim.scanner
              .unknownBecause}
            <a href="#/hardware/{session.view.id}">
              {shim.scanner.profile ? 'Complete its profile' : 'Add this scanner'}
            </a>
          </p>
        </Callout>
      {/if}
      {#if shim.realtime}
        <Callout>
          <p class="why">
            <strong>Load the files into the sequence.</strong> It plays the static values, plus those per unit
            of pressure times (pressure&nbsp;−&nbsp;{fixed(shim.realtime.meanPressure, 2)}).
          </p>
        </Callout>
      {:else if shim.groups.length > 1}
        <Callout>
          <p class="why">
            <strong>Load the files into the sequence.</strong> It must play the values that change from slice to
            slice.
          </p>
        </Callout>
      {/if}
      {#each shim.tables as { coil, kind, rows, total, changesOnly }, index (index)}
        {@const [still, moving] = [rows.filter(isStatic), rows.filter((row) => !isStatic(row))]}
        <section class="stack" aria-label={coil}>
          <h2>
            {kind === 'custom'
              ? `Coil ${coil}`
              : coil === 'Unknown'
                ? 'Scanner'
                : `Scanner ${coil.replaceAll('_', ' ')}`}
          </h2>
          {#if still.length > 0}<ValueTable
              rows={still}
              {changesOnly}
              isCompact={shim.groups.length > 1 || rows.length > 10}
            />{/if}
          {#if moving.length > 0}<div class="wide">
              <SliceValueTable rows={moving} groups={shim.groups} {changesOnly} />
            </div>{/if}
          {#if total}<p class="muted">
              At most {fixed(Math.max(...total.values), 2)} in total, of the {total.limit} allowed.
            </p>{/if}
        </section>
      {/each}
      {#each shim.breathing?.tables ?? [] as { coil, rows }, index (index)}
        <section class="stack" aria-label="{coil}, respiratory term">
          <h2>{coil.replaceAll('_', ' ')}, per unit of pressure</h2>
          <div class="wide"><SliceValueTable {rows} groups={shim.groups} changesOnly /></div>
        </section>
      {/each}
    {/if}
  {/snippet}

  {#snippet settings()}<FileSettings {session} />{/snippet}
</ExportFrame>

<style>
  .why {
    font-size: 1.1rem;
  }
  .wide {
    overflow-x: auto;
  }
</style>
