<script lang="ts">
  import type { AppInfo, Role } from '../../electron/contract/index.ts';
  import ScanButton from '../controls/ScanButton.svelte';
  import Segments from '../controls/Segments.svelte';
  import { droppedFolder } from '../state/folders.ts';
  import type { OpenSession } from '../state/session.svelte.ts';
  import CompanionChoice from './CompanionChoice.svelte';
  import RealNames from './RealNames.svelte';
  import { FIRST_OPERATIONS } from './mask/operations.ts';
  import SeriesTable from './SeriesTable.svelte';
  import StepFrame from './StepFrame.svelte';
  import UsePreset from './UsePreset.svelte';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  const study = $derived(session.view.results.import);
  const chosen = $derived(session.settings.fieldMap.series);
  const b1Maps = $derived(
    (session.facts?.b1Maps ?? [])
      .flatMap((mapId) => study?.series.find(({ id }) => id === mapId) ?? [])
      .map(({ id, description, fault }) => ({ id, description, fault, seriesIds: [id] })),
  );
  const maps = $derived(session.isB1 ? b1Maps : (study?.fieldMaps ?? []));
  const fieldMap = $derived(maps.find(({ id }) => chosen === undefined || id === chosen));
  const noMap = $derived(
    session.isB1 ? 'No series is a B1+ map. Change the contents of one, or shim B0.' : study?.noFieldMap,
  );
  const firstLabel = $derived(
    session.isB1 || new Set(study?.fieldMaps.map(({ kind }) => kind)).size === 1
      ? ' (newest)'
      : ' (preferred)',
  );
  let isDragging = $state(false);

  /** What was supplied for one scan must not carry over to another. */
  function chooseFieldMap(series: string): void {
    session.change('fieldMap', {
      series,
      echoTimesS: undefined,
      phaseRange: undefined,
      mapUnit: undefined,
      addedWraps: undefined,
    });
  }

  function chooseKind(kind: 'b0' | 'b1'): void {
    session.change('fieldMap', { kind, series: undefined });
    session.change('mask', { operations: FIRST_OPERATIONS[kind], asksForRegion: kind === 'b0' });
  }

  /** A role for a whole series replaces those of its images. */
  function setRole(key: string, role: Role): void {
    const others = Object.entries(session.settings.fieldMap.roles).filter(
      ([other]) => !other.startsWith(`${key}:`),
    );
    session.change('fieldMap', { series: undefined, roles: { ...Object.fromEntries(others), [key]: role } });
  }

  function dropped(event: DragEvent): void {
    isDragging = false;
    const transfer = event.dataTransfer;
    if (transfer && !session.isBusy)
      void session.attempt(async () => session.importScans(await droppedFolder(transfer)));
  }
</script>

{#snippet choose(label: string, zip: boolean, look?: string)}
  <ScanButton
    {info}
    {label}
    {zip}
    class={look}
    disabled={session.isBusy}
    onchoose={(scans) => session.importScans(scans)}
  />
{/snippet}

<StepFrame {session} title="Import the scans" obstacle={study && (fieldMap ? fieldMap.fault : noMap)}>
  {#snippet stage()}
    <section
      aria-label="Scans"
      class:dragging={isDragging}
      ondragover={() => (isDragging = true)}
      ondragleave={() => (isDragging = false)}
      ondrop={dropped}
    >
      {#if study}
        <SeriesTable
          {study}
          facts={session.facts?.studies ?? {}}
          onrole={setRole}
          onread={(id) => session.readSeries(id)}
          used={fieldMap && !fieldMap.fault ? fieldMap.seriesIds : []}
        />
      {:else}
        <div class="empty">
          <h2>{session.isBusy ? 'Importing…' : 'Drop the exported folder or zip here'}</h2>
          <p class="muted">DICOM, sorted or not, or NIfTI with sidecars</p>
          <div class="row">
            {@render choose('Choose folder…', false, 'primary large')}{@render choose(
              'Choose zip…',
              true,
              'large',
            )}
          </div>
        </div>
      {/if}
    </section>
  {/snippet}

  {#snippet panel()}
    {#if !study}
      <p>Export the field map from the console, with both its magnitude and its phase series.</p>
      <p class="muted">
        To shim slice by slice, also export a scan with the slices that you are about to acquire.
      </p>
    {:else}
      {#if session.isB1 || b1Maps.length > 0}
        <Segments
          label="Shim"
          value={session.settings.fieldMap.kind}
          options={[
            ['b0', 'B0, the magnet'],
            ['b1', 'B1+, the transmit coil'],
          ]}
          onchange={chooseKind}
        />
      {/if}
      {#if study.sarFile}<p class="name">SAR file: <strong>{study.sarFile.name}</strong></p>{/if}
      {#if maps.length > 1}
        <fieldset class="field">
          <legend>There are {maps.length} {session.isB1 ? 'B1+' : 'field'} maps. Use:</legend>
          {#each maps as { id, description }, index (id)}
            <label class="row">
              <input
                type="radio"
                name="field-map"
                checked={id === fieldMap?.id}
                onchange={() => chooseFieldMap(id)}
              />
              <span class="name">{id} · {description}{index === 0 ? firstLabel : ''}</span>
            </label>
          {/each}
        </fieldset>
      {:else if fieldMap && !fieldMap.fault}
        <p>
          The field map is in series <strong>
            {new Intl.ListFormat('en-GB').format(fieldMap.seriesIds)}
          </strong>.
        </p>
      {/if}
      {#if session.facts}<CompanionChoice {session} facts={session.facts} />{/if}
      <RealNames names={session.facts?.realNames ?? {}} />
      {#if Object.keys(session.settings.fieldMap.roles).length > 0}
        <button onclick={() => session.change('fieldMap', { series: undefined, roles: {} })}>
          Undo my changes of contents
        </button>
      {/if}
      {@render choose('Import another folder…', false)}
      {@render choose('Import a zip…', true)}
      <p class="hint">
        The session keeps its own copy of the images. Another import replaces them, and starts the mask
        afresh.
      </p>
      {#if fieldMap && !fieldMap.fault}<UsePreset {session} {info} />{/if}
    {/if}
  {/snippet}
</StepFrame>

<style>
  section {
    display: grid;
    align-items: start;
    padding: 1.2rem;
    overflow: auto;
  }
  .dragging {
    outline: 3px solid var(--accent);
    outline-offset: -6px;
  }
  .empty {
    display: grid;
    place-content: center;
    justify-items: center;
    gap: 1rem;
    height: 100%;
    border: 2px dashed var(--line);
    border-radius: 12px;
  }
  .name {
    overflow-wrap: anywhere;
  }
</style>
