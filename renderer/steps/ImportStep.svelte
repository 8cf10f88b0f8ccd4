<script lang="ts">
  import type { AppInfo } from '../../electron/api-types.ts';
  import FileButton from '../controls/FileButton.svelte';
  import { droppedFolder, pickedFolder } from '../state/folders.ts';
  import type { OpenSession } from '../state/session.svelte.ts';
  import SeriesTable from './SeriesTable.svelte';
  import StepFrame from './StepFrame.svelte';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  const study = $derived(session.view.results.import);
  const chosen = $derived(session.settings.fieldMap.series);
  const fieldMap = $derived(study?.fieldMaps.find(({ id }) => chosen === undefined || id === chosen));
  let isDragging = $state(false);

  function dropped(event: DragEvent): void {
    isDragging = false;
    const transfer = event.dataTransfer;
    if (transfer && !session.isBusy)
      void session.attempt(async () => session.importScans(await droppedFolder(transfer)));
  }
</script>

{#snippet chooseFolder(label: string, look?: string)}
  {#if info.hasNativeDialogs}
    <button class={look} disabled={session.isBusy} onclick={() => session.importScans({ kind: 'dialog' })}>
      {label}
    </button>
  {:else}
    <FileButton
      {label}
      class={look}
      folder
      disabled={session.isBusy}
      onchoose={(files) => session.importScans(pickedFolder(files))}
    />
  {/if}
{/snippet}

<StepFrame
  {session}
  title="Import the scans"
  obstacle={study && (fieldMap ? fieldMap.fault : study.noFieldMap)}
  warnings={study?.warnings}
>
  {#snippet stage()}
    <section
      aria-label="Scans"
      class:dragging={isDragging}
      ondragover={() => (isDragging = true)}
      ondragleave={() => (isDragging = false)}
      ondrop={dropped}
    >
      {#if study}
        <SeriesTable series={study.series} used={fieldMap && !fieldMap.fault ? fieldMap.seriesIds : []} />
      {:else}
        <div class="empty">
          <h2>{session.isBusy ? 'Importing…' : 'Drop the exported folder here'}</h2>
          <p class="muted">DICOM, sorted or not, or NIfTI with sidecars</p>
          {@render chooseFolder('Choose folder…', 'primary large')}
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
      {#if study.fieldMaps.length > 1}
        <fieldset class="field">
          <legend>There are {study.fieldMaps.length} field maps. Use:</legend>
          {#each study.fieldMaps as { id, description }, index (id)}
            <label class="row">
              <input
                type="radio"
                name="field-map"
                checked={id === fieldMap?.id}
                onchange={() => session.change('fieldMap', { series: id })}
              />
              <span class="name">{id} · {description}{index === 0 ? ' (newest)' : ''}</span>
            </label>
          {/each}
        </fieldset>
      {:else if fieldMap && !fieldMap.fault}
        <p>The field map is in series <strong>{fieldMap.seriesIds.join(' and ')}</strong>.</p>
      {/if}
      {@render chooseFolder('Import another folder…')}
      <p class="hint">
        The session keeps its own copy of the images. Another import replaces them, and starts the mask
        afresh.
      </p>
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
