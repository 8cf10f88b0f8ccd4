<script lang="ts">
  import type { AppInfo } from '../../../electron/contract/index.ts';
  import { fixed } from '../../format.ts';
  import { leadOf } from '../../results/headline.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { sliceNumbers } from '../../viewer/slice-numbers.ts';
  import CoilValues from './CoilValues.svelte';
  import Commands from './Commands.svelte';
  import ExportFrame from './ExportFrame.svelte';
  import FileSettings from './FileSettings.svelte';
  import SliceValueTable from './SliceValueTable.svelte';
  import { clipboardText } from './value-text.ts';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  // Values that are stale, outside the limits or under a stop are never shown here, not even dimmed: someone might type them.
  const shim = $derived(
    session.showsValues && session.view.results.shim?.brokenLimits.length === 0
      ? session.view.results.shim
      : undefined,
  );

  /** Its table stays, without values, so that the values in use can be typed one after another. */
  const last = $derived(session.view.results.shim);
  const groups = $derived(last?.groups.map((slices) => sliceNumbers(last.target, slices)) ?? []);
  const result = $derived.by(() => {
    if (!shim) return undefined;
    const { before, after, tables, breathing, realtime } = shim;
    const lead = leadOf(shim);
    const fall = (from: number, to: number): string => `${fixed(from, 1)} → ${fixed(to, 1)} Hz`;
    const facts: [string, string][] = [
      [realtime ? 'Static SD' : 'SD', fall(before.stdHz, after.stdHz)],
      [realtime ? 'Static RMS' : 'RMS', fall(before.rmseHz, after.rmseHz)],
    ];
    const clipboard = clipboardText(tables, groups);
    if (!realtime || !breathing) return { lead, facts, clipboard };
    const { meanPressure } = realtime;
    return {
      lead,
      facts,
      clipboard: `${clipboard}\nper unit of pressure from\t${meanPressure.toFixed(4)}\n${clipboardText(breathing.tables, groups)}`,
    };
  });
</script>

<ExportFrame {session} {info} {result}>
  {#snippet values(copy)}
    {#if last}
      {#each last.tables as table, index (index)}
        {#if shim || table.kind === 'scanner'}<CoilValues
            {session}
            {table}
            {groups}
            isShown={shim !== undefined}
          />{/if}
      {/each}
    {/if}
    {#if shim?.realtime}
      {#each shim.breathing?.tables ?? [] as { coil, rows }, index (index)}
        <section class="stack" aria-label="{coil}, respiratory term">
          <h2>{coil.replaceAll('_', ' ')}, per unit of pressure</h2>
          <p class="muted">
            The sequence adds these, times (pressure&nbsp;−&nbsp;{fixed(shim.realtime.meanPressure, 2)}), to
            the static part.
          </p>
          <div class="wide"><SliceValueTable {rows} {groups} changesOnly /></div>
        </section>
      {/each}
    {/if}
    {#if shim?.commands.length}<Commands
        commands={shim.commands}
        oncopy={(line) => copy(line, 'The command is on the clipboard.')}
      />{/if}
  {/snippet}
  {#snippet settings()}<FileSettings {session} />{/snippet}
</ExportFrame>

<style>
  .wide {
    overflow-x: auto;
  }
</style>
