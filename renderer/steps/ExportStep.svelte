<script lang="ts">
  import type { AppInfo } from '../../electron/api-types.ts';
  import Facts from '../controls/Facts.svelte';
  import Notice from '../controls/Notice.svelte';
  import { fixed } from '../format.ts';
  import { api } from '../state/api.ts';
  import { download } from '../state/folders.ts';
  import type { OpenSession } from '../state/session.svelte.ts';
  import FileSettings from './FileSettings.svelte';
  import SliceValueTable from './SliceValueTable.svelte';
  import StepFrame from './StepFrame.svelte';
  import { clipboardText, isStatic } from './value-text.ts';
  import ValueTable from './ValueTable.svelte';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  // Values that are stale or outside the limits are never shown here, not even dimmed: someone might type them.
  const shim = $derived(
    session.isCurrent('shim') && session.view.results.shim?.brokenLimits.length === 0
      ? session.view.results.shim
      : undefined,
  );
  const written = $derived(session.isCurrent('export') ? session.view.results.export : undefined);
  const warnings = $derived([
    ...(session.view.results.fieldMap?.warnings ?? []),
    ...(session.view.results.mask?.warnings ?? []),
    ...(shim?.warnings ?? []),
    ...(written?.warnings ?? []),
  ]);
  let confirmation = $derived.by((): string | undefined => void written);

  async function copy(): Promise<void> {
    if (!shim) return;
    const { tables, groups, breathing, realtime } = shim;
    const perUnit = breathing
      ? `\nper unit of pressure from\t${realtime?.meanPressure.toFixed(4)}\n${clipboardText(breathing.tables, groups)}`
      : '';
    await navigator.clipboard.writeText(clipboardText(tables, groups) + perUnit);
    confirmation = 'The values are on the clipboard.';
  }

  async function save(): Promise<void> {
    if (info.hasNativeDialogs) {
      const saved = await api.saveExport(session.view.id);
      confirmation = saved ? `Saved in ${saved.folder}` : undefined;
    } else {
      download('shim.zip', await api.exportArchive(session.view.id));
      confirmation = "shim.zip has gone to the browser's downloads.";
    }
  }
</script>

<StepFrame {session} title="Export" {warnings}>
  {#snippet stage()}
    <div class="stack values">
      {#if shim}
        {#if shim.scanner?.unknownBecause}
          <Notice>
            <p class="why">
              <strong>
                {shim.tables.some(({ changesOnly }) => changesOnly)
                  ? 'Changes only.'
                  : 'Some new values are unknown.'}
              </strong>
              Add each change to the value on the console, and check its limits there. {shim.scanner
                .unknownBecause}
            </p>
          </Notice>
        {/if}
        {#if shim.realtime}
          <Notice>
            <p class="why">
              <strong>Load the files into the sequence.</strong> It plays the static values, plus those per
              unit of pressure times (pressure&nbsp;−&nbsp;{fixed(shim.realtime.meanPressure, 2)}).
            </p>
          </Notice>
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
    </div>
  {/snippet}

  {#snippet panel()}
    {#if shim}
      {@const series = shim.realtime?.series}
      <Facts
        facts={[
          ['SD', `${fixed(shim.before.stdHz, 1)} → ${fixed(shim.after.stdHz, 1)} Hz`],
          ['RMS', `${fixed(shim.before.rmseHz, 1)} → ${fixed(shim.after.rmseHz, 1)} Hz`],
          ...(series
            ? [
                [
                  'Temporal SD',
                  `${fixed(series.unshimmed.meanSdHz, 1)} → ${fixed(series.realtime.meanSdHz, 1)} Hz`,
                ] as const,
              ]
            : []),
        ]}
      />
      <button class="large" onclick={() => session.attempt(copy)}>Copy values</button>
    {/if}
    {#if confirmation}<Notice kind="success">{confirmation}</Notice>{/if}
    {#if written}
      {@const files = written.coefficientFiles}
      <div class="field files">
        <span>{files.length > 1 ? `${files.length} coefficient files` : 'Coefficient file'}</span>
        {#each files as { name, text } (name)}
          <button
            title="Save {name} alone"
            onclick={() => download(name, new Blob([text], { type: 'text/plain' }))}
          >
            ↓ {name}
          </button>
        {/each}
      </div>
    {/if}
    <FileSettings {session} />
  {/snippet}

  {#snippet action()}
    <button class="primary large" disabled={!written || session.isBusy} onclick={() => session.attempt(save)}>
      Save all files
    </button>
  {/snippet}
</StepFrame>

<style>
  .values {
    gap: 1.2rem;
    padding: 1.2rem 1.5rem;
  }
  .why {
    font-size: 1.1rem;
  }
  .wide {
    overflow-x: auto;
  }
  .files {
    max-height: 13rem;
    overflow-y: auto;
  }
  .files button {
    font-size: 0.87rem;
    text-align: left;
    overflow-wrap: anywhere;
  }
</style>
