<!-- @component What every export step offers: copying the values, and saving one file or all. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { AppInfo, SessionView } from '../../../electron/contract/index.ts';
  import Facts from '../../controls/Facts.svelte';
  import FolderField from '../../controls/FolderField.svelte';
  import Callout from '../../controls/Callout.svelte';
  import { dateAndTime, fixed } from '../../format.ts';
  import Withheld from '../../notices/Withheld.svelte';
  import Headline from '../../results/Headline.svelte';
  import type { Figure } from '../../results/headline.ts';
  import { api } from '../../state/api.ts';
  import { download, fileNameFor } from '../../state/downloads.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { holdBack } from '../../state/unresolved.ts';
  import SavePreset from './SavePreset.svelte';
  import StepFrame from '../StepFrame.svelte';

  interface Props {
    session: OpenSession;
    info: AppInfo;

    /** Absent while there are no values that may be shown. */
    result?: {
      readonly lead: Figure;
      readonly facts: readonly (readonly [string, string])[];
      readonly clipboard: string;
    };
    values: Snippet<[copy: (text: string, confirmed: string) => void]>;
    settings?: Snippet;
  }

  let { session, info, result, values, settings }: Props = $props();

  const { applied, mask } = $derived(session.view.results);
  /** Leaving a field starts an update. The buttons stay through it, or the click that left the field would be lost. */
  const canSave = $derived(session.showsValues && (session.isBusy || session.isCurrent('export')));
  const written = $derived(canSave ? session.view.results.export : undefined);
  /** A confirmation is of the files as they were. */
  const contents = $derived(JSON.stringify([written, session.view.revision]));
  let isSaving = $state(false);
  let confirmation = $derived.by((): string | undefined => void contents);

  function copy(text: string, confirmed: string): void {
    void session.attempt(async () => {
      await navigator.clipboard.writeText(text);
      await session.markApplied().catch(async (error: unknown) => {
        // They may be values that another window has replaced.
        await navigator.clipboard.writeText('');
        throw error;
      });
      confirmation = confirmed;
    });
  }

  async function save(what: (view: SessionView) => Promise<unknown>): Promise<void> {
    isSaving = true;
    await session.withExport(what).finally(() => (isSaving = false));
  }

  async function oneFile(view: SessionView, name: string): Promise<void> {
    const file = view.results.export?.coefficientFiles.find((one) => one.name === name);
    if (!file) throw new Error(`The present settings give no file ${name}. Choose one from the list.`);
    if (await download(name, new Blob([file.text], { type: 'text/plain' }))) await api.markApplied(view);
  }

  async function allFiles(view: SessionView): Promise<void> {
    if (info.hasNativeDialogs || view.settings.export.folder) {
      const saved = await api.saveExport(view);
      confirmation = saved ? `Saved in ${saved.folder}` : undefined;
    } else {
      const name = fileNameFor(view.name, '.zip');
      await download(name, await api.exportArchive(view));
      confirmation = `${name} has gone to the browser's downloads.`;
    }
  }
</script>

<StepFrame {session} title="Export">
  {#snippet stage()}
    <div class="stack values">
      {#if session.isStopped}<Withheld />{/if}{#if result}<Headline
          figure={result.lead}
        />{/if}{@render values(copy)}
    </div>
  {/snippet}

  {#snippet panel()}
    {#if result}
      {@const { facts, clipboard } = result}
      {#if mask?.picture}<button class="mask" title="Go to the mask" onclick={() => session.goTo('mask')}>
          <img src={mask.picture} alt="The mask, in an axial, a coronal and a sagittal view" />
        </button>{/if}
      <Facts
        facts={[
          ...(mask ? [['Mask', `${fixed(mask.volumeMl, mask.volumeMl < 100 ? 1 : 0)} mL`] as const] : []),
          ...facts,
        ]}
      />
      <button
        class="large"
        onclickcapture={holdBack}
        onclick={() => copy(clipboard, 'The values are on the clipboard.')}
      >
        Copy values
      </button>
      {#if session.view.isApplied && applied}
        <p class="hint">
          These values count as applied since {dateAndTime(new Date(applied.appliedAt))}. Verify checks them,
          whatever you try next.
        </p>
      {:else if !session.isB1}
        <button
          onclickcapture={holdBack}
          onclick={() => session.attempt(() => session.markApplied())}
          title="Verify will check these values"
        >
          Applied
        </button>
      {/if}
    {/if}
    {#if confirmation}<Callout kind="success">{confirmation}</Callout>{/if}
    {#if written}
      {@const files = written.coefficientFiles}
      <div class="field files">
        <span>{files.length > 1 ? `${files.length} coefficient files` : 'Coefficient file'}</span>
        <div class="field">
          {#each files as { name } (name)}
            <button
              title="Save {name} alone"
              disabled={isSaving}
              onclick={() => save((view) => oneFile(view, name))}
            >
              ↓ {name}
            </button>
          {/each}
        </div>
      </div>
    {/if}
    <div class="row even">
      <button
        disabled={!canSave || isSaving}
        onclick={() =>
          save(async (view) => download(fileNameFor(view.name, ' report.pdf'), await api.report(view)))}
      >
        ↓ Report
      </button>
      <SavePreset {session} onsaved={(name) => (confirmation = `The preset "${name}" is saved.`)} />
    </div>
    <FolderField
      {info}
      label="Save all files below this folder"
      value={session.settings.export.folder}
      placeholder={info.hasNativeDialogs ? 'Ask each time' : 'Download as a zip'}
      onchange={(folder) => session.change('export', { folder: folder || undefined })}
    />
    {@render settings?.()}
  {/snippet}

  {#snippet action()}
    <button
      class="primary large"
      disabled={!canSave || isSaving}
      onclickcapture={holdBack}
      onclick={() => save(allFiles)}
    >
      Save all files
    </button>
  {/snippet}
</StepFrame>

<style>
  .values {
    gap: 1.2rem;
    padding: 0.8rem 1.2rem;
  }
  .mask {
    padding: 3px;
    background: #000;
  }
  img {
    display: block;
    width: 100%;
  }
  .files div {
    max-height: 13rem;
    overflow-y: auto;
  }
  .files button {
    font-size: 0.87rem;
    text-align: left;
    overflow-wrap: anywhere;
  }
</style>
