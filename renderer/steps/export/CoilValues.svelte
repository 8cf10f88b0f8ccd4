<!-- @component The values of the scanner or of one coil: those that are set by hand, and those that a sequence plays. -->
<script lang="ts">
  import type { ConsoleTable } from '../../../electron/contract/index.ts';
  import Callout from '../../controls/Callout.svelte';
  import ConsolePaste from '../../controls/ConsolePaste.svelte';
  import Segments from '../../controls/Segments.svelte';
  import { fixed } from '../../format.ts';
  import { api } from '../../state/api.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import SliceValueTable from './SliceValueTable.svelte';
  import ValueTable from './ValueTable.svelte';

  interface Props {
    session: OpenSession;
    table: ConsoleTable;
    groups: readonly (readonly number[])[];
    isShown: boolean;
  }

  let { session, table, groups, isShown }: Props = $props();

  const { coil, kind, rows, total, changesOnly, division } = $derived(table);
  const still = $derived(rows.filter(({ isPlayed }) => !isPlayed));
  const played = $derived(rows.filter(({ isPlayed }) => isPlayed));
  const title = $derived(
    kind === 'custom'
      ? `Coil ${coil}`
      : coil === 'Unknown'
        ? 'Scanner'
        : `Scanner ${coil.replaceAll('_', ' ')}`,
  );

  let chosen = $state<'set' | 'add'>();
  const canSet = $derived(still.every(({ newValues }) => newValues));
  const meaning = $derived(
    !canSet ? 'add' : (chosen ?? (still.some(({ inUseDoubt }) => inUseDoubt) ? 'add' : 'set')),
  );

  /** GE's first order has no value in use until the size of a count is known. */
  const locked = $derived(
    session.view.results.shim?.scanner?.basis === 'GE'
      ? rows.filter(({ unit }) => unit === 'µT/m').map(({ name }) => name)
      : [],
  );
  const typed = $derived(session.ofThisScan(session.settings.shim.inUse)?.values ?? {});

  function type(change: Record<string, number | null>): void {
    const entries = Object.entries({ ...typed, ...change }).flatMap(([name, value]) =>
      value === null ? [] : [[name, value] as const],
    );
    session.change('shim', {
      inUse:
        entries.length > 0 ? { values: Object.fromEntries(entries), scanKey: session.scanKey } : undefined,
    });
  }

  let paste = $state<{ open(text: string): void }>();

  /** Several values that are pasted into one cell are read as the whole column. */
  function onpaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData('text') ?? '';
    if ((text.match(/[-+]?\d+(\.\d+)?/g) ?? []).length < 3 || /^\s*\d{1,3}(\D\d{3})+\s*$/.test(text)) return;
    event.preventDefault();
    paste?.open(text);
  }
</script>

<section class="stack" aria-label={coil}>
  <header class="row">
    <h2>
      {title}{#if still.length > 0 && isShown}: {meaning === 'set'
          ? 'set these values'
          : 'add these changes'}{/if}
    </h2>
    {#if still.length > 0 && canSet}
      <Segments
        label="Show"
        value={meaning}
        options={[
          ['set', 'New values'],
          ['add', 'Changes'],
        ]}
        onchange={(way) => (chosen = way)}
      />
    {/if}
    {#if kind === 'scanner'}
      <ConsolePaste
        bind:this={paste}
        title="Paste the values in use"
        hint="Those that the scanner had during the field map, as the console prints them."
        read={api.readValues}
        ontake={type}
      />
    {/if}
  </header>
  {#if division && isShown}<Callout kind="info">{division}</Callout>{/if}
  {#if still.length > 0}
    <div {onpaste}>
      <ValueTable
        rows={still}
        {meaning}
        {isShown}
        {typed}
        {locked}
        isCompact={played.length > 0 || rows.length > 10}
        ontype={kind === 'scanner' ? (name, value) => type({ [name]: value }) : undefined}
      />
    </div>
  {/if}
  {#if kind === 'scanner'}<p class="hint">
      <a href="#/hardware/{session.view.id}">
        {session.view.results.fieldMap?.scanner ? 'Edit its profile' : 'Add this scanner'}
      </a> to keep its limits and scales for every session.
    </p>{/if}
  {#if isShown}
    {#if played.length > 0}<div class="wide">
        <SliceValueTable rows={played} {groups} {changesOnly} />
      </div>{/if}
    {#if total}<p class="muted">
        At most {fixed(Math.max(...total.values), 2)} in total, of the {total.limit} allowed.
      </p>{/if}
  {/if}
</section>

<style>
  section {
    gap: 0.5rem;
  }
  h2 {
    flex: 1;
  }
  header :global(legend) {
    position: absolute;
    clip-path: inset(50%);
  }
  header :global(label:not(dialog label)) {
    white-space: nowrap;
  }
  .wide {
    overflow-x: auto;
  }
</style>
