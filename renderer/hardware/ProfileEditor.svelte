<script lang="ts">
  import type { Library, StoredChannelFields } from '../../electron/contract/index.ts';
  import type { Activity } from '../state/activity.svelte.ts';
  import { api } from '../state/api.ts';
  import { download } from '../state/downloads.ts';
  import { hardware } from '../state/hardware-api.ts';
  import { holdBack } from '../state/unresolved.ts';
  import CalibrationTable from './CalibrationTable.svelte';
  import ChannelViewer from './ChannelViewer.svelte';
  import CoilFields from './CoilFields.svelte';
  import { type Draft, nameOf } from './draft.ts';
  import ScannerFields from './ScannerFields.svelte';
  import WirePicture from './WirePicture.svelte';

  interface Props {
    library: Library;
    draft: Draft;
    activity: Activity;
    counts?: readonly number[];
    scales?: readonly (number | undefined)[];
    saveLabel: string;
    onsave: () => void;
    onopen: (draft: Draft) => void;
    onremove: () => void;
    oncalibrate: () => void;
    ontest: () => void;
  }

  let {
    library,
    draft = $bindable(),
    activity,
    counts,
    scales,
    saveLabel,
    onsave,
    onopen,
    onremove,
    oncalibrate,
    ontest,
  }: Props = $props();

  let fields = $state.raw<StoredChannelFields>();
  let channel = $state(0);
  let isDeleting = $state(false);

  const isOwn = $derived(
    draft.kind === 'scanners'
      ? library.scanners.some(({ profile, isBuiltIn }) => !isBuiltIn && profile.id === draft.replaces)
      : library.coils.some(({ profile, isBuiltIn }) => !isBuiltIn && profile.name === draft.replaces),
  );

  function duplicate(): void {
    const name = `${nameOf(draft)}_2`;
    onopen(
      draft.kind === 'scanners'
        ? { kind: 'scanners', profile: { ...draft.profile, id: name } }
        : { kind: 'coils', profile: { ...draft.profile, name } },
    );
  }

  async function save(part: 'profiles' | 'constraints'): Promise<unknown> {
    if (draft.kind === 'scanners')
      return download(`${draft.profile.id}.json`, new Blob([await hardware.scannerFile(draft.profile)]));
    const file = (await hardware.coilFiles(draft.profile))[part];
    return download(file.name, await api.content(file));
  }
</script>

<div class="row">
  <h2>{nameOf(draft).replaceAll('_', ' ') || 'New scanner'}</h2>
  {#if draft.replaces === undefined}<span class="badge">Not saved yet</span>{:else if !isOwn}<span
      class="badge"
    >
      Built in
    </span>{/if}
</div>
<div class="row">
  <button class="primary" disabled={activity.isBusy} onclickcapture={holdBack} onclick={onsave}>
    {saveLabel}
  </button>
  <button onclickcapture={holdBack} onclick={duplicate}>Duplicate</button>
  {#if draft.kind === 'scanners'}
    <button onclickcapture={holdBack} onclick={() => activity.run(() => save('constraints'))}>Export</button>
    <button onclickcapture={holdBack} onclick={ontest}>Test scan…</button>
    <button onclickcapture={holdBack} onclick={oncalibrate}>Calibrate…</button>
  {:else}
    <button onclickcapture={holdBack} onclick={() => activity.run(() => save('profiles'))}>
      Export profiles
    </button>
    <button onclickcapture={holdBack} onclick={() => activity.run(() => save('constraints'))}>
      Export constraints
    </button>
  {/if}
  <button
    onclick={() => activity.run(async () => (fields = fields ? undefined : await hardware.fields(draft)))}
  >
    {fields ? 'Hide' : 'View'} the channels
  </button>
  {#if isOwn}
    <button
      class="delete"
      onclick={() => (isDeleting ? onremove() : (isDeleting = true))}
      onblur={() => (isDeleting = false)}
    >
      {isDeleting ? 'Really delete' : 'Delete'}
    </button>
  {/if}
</div>

{#if fields}
  {#if draft.kind === 'coils' && draft.profile.wires}<WirePicture
      wires={draft.profile.wires}
      {channel}
    />{/if}
  <ChannelViewer {fields} bind:channel />
{/if}
{#if draft.kind === 'scanners'}
  {@const scanner = draft}
  <ScannerFields
    {library}
    {counts}
    {scales}
    bind:profile={() => scanner.profile, (profile) => (draft = { ...scanner, profile })}
  />
  {#if scanner.profile.calibration}
    <CalibrationTable
      caption="Calibration: how much of each ideal channel one unit makes"
      rows={Object.entries(scanner.profile.calibration).map(([name, values = {}]) => ({
        name,
        gain: values[name],
        values,
      }))}
    />
    <div>
      <button
        onclick={() => (draft = { ...scanner, profile: { ...scanner.profile, calibration: undefined } })}
      >
        Remove the calibration
      </button>
    </div>
  {/if}
{:else}
  {@const coil = draft}
  <CoilFields {library} bind:profile={() => coil.profile, (profile) => (draft = { ...coil, profile })} />
{/if}

<style>
  .delete {
    margin-left: auto;
    color: var(--danger);
  }
</style>
