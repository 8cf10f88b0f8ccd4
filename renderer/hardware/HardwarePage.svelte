<script lang="ts">
  import { onMount } from 'svelte';
  import type { AppInfo, Library } from '../../electron/contract/index.ts';
  import FileButton from '../controls/FileButton.svelte';
  import Callout from '../controls/Callout.svelte';
  import Problem from '../notices/Problem.svelte';
  import { Activity } from '../state/activity.svelte.ts';
  import { api } from '../state/api.ts';
  import { attachCoil, hardware } from '../state/hardware-api.ts';
  import { type Draft, nameOf } from './draft.ts';
  import MeasurementGuide from './MeasurementGuide.svelte';
  import ProfileEditor from './ProfileEditor.svelte';
  import TestScanGuide from './TestScanGuide.svelte';
  import WireDesigner from './WireDesigner.svelte';

  /** `sessionId` names the session whose scanner is to be set up, and which is returned to. */
  let { info, sessionId }: { info: AppInfo; sessionId?: string } = $props();

  const activity = new Activity();
  let library = $state.raw<Library>();
  let draft = $state.raw<Draft>();
  let tool = $state<'editor' | 'wires' | 'measure' | 'test'>('editor');
  /** Counts what is opened, so that each starts afresh. */
  let opened = $state(0);
  let saved = $state.raw<Draft>();
  let ofSession = $state.raw<{
    id: string;
    counts?: readonly number[];
    scales?: readonly (number | undefined)[];
  }>();

  const isSessions = $derived(
    draft?.kind === 'scanners' && draft.profile.id.toLowerCase() === ofSession?.id.toLowerCase(),
  );

  function open(next: Draft | undefined, nextTool: typeof tool = 'editor'): void {
    [draft, tool, activity.problem] = [next, nextTool, undefined];
    opened++;
  }

  async function start(): Promise<void> {
    library = await hardware.library();
    const map = sessionId === undefined ? undefined : (await api.session(sessionId)).results.fieldMap;
    if (!map) return;
    const { id } = map.blankScanner;
    const known = library.scanners.find(
      ({ profile }) => profile.id.toLowerCase() === id.toLowerCase(),
    )?.profile;
    ofSession = { id, counts: map.shimCounts, scales: map.shimScales };
    open({
      kind: 'scanners',
      profile: known ?? { ...map.blankScanner, orders: [0, 1, 2] },
      replaces: known?.id,
    });
  }

  async function save(edited: Draft): Promise<void> {
    library = await hardware.save(edited);
    saved = draft = { ...edited, replaces: nameOf(edited) };
    if (sessionId === undefined || !isSessions) return;
    await api.adoptScanner(sessionId);
    location.hash = `#/session/${sessionId}`;
  }

  async function remove({ kind, replaces = '' }: Draft): Promise<void> {
    library = await hardware.remove(kind, replaces);
    open(undefined);
  }

  onMount(() => void activity.run(start));
</script>

{#snippet entry(listed: Draft, isBuiltIn: boolean)}
  {@const name = nameOf(listed)}
  <button
    class="entry"
    class:muted={isBuiltIn}
    aria-current={draft?.kind === listed.kind && draft.replaces === name ? 'true' : undefined}
    onclick={() => open({ ...listed, replaces: name })}
  >
    {name.replaceAll('_', ' ')}
  </button>
{/snippet}

<main aria-busy={activity.isBusy}>
  <aside class="stack">
    <a class="button" href={sessionId === undefined ? '#/' : `#/session/${sessionId}`}>
      ← {sessionId === undefined ? 'Sessions' : 'Back to the session'}
    </a>
    <h2>Scanners</h2>
    <div>
      {#each library?.scanners ?? [] as { profile, isBuiltIn } (profile.id)}{@render entry(
          { kind: 'scanners', profile },
          isBuiltIn,
        )}{/each}
    </div>
    <div class="row even">
      <button
        onclick={() =>
          open({ kind: 'scanners', profile: { id: '', vendor: 'Siemens', orders: [0, 1, 2], limits: {} } })}
      >
        New scanner
      </button>
      <FileButton
        label="Import…"
        accept=".json"
        onchoose={([file]) =>
          activity.run(async () =>
            open({ kind: 'scanners', profile: await hardware.readScanner(await api.attach(file)) }),
          )}
      />
    </div>
    <h2>Coils</h2>
    <div>
      {#each library?.coils ?? [] as { profile, isBuiltIn } (profile.name)}{@render entry(
          { kind: 'coils', profile },
          isBuiltIn,
        )}{/each}
    </div>
    <div class="row even">
      <button onclick={() => open(undefined, 'wires')}>From wires</button>
      <button onclick={() => open(undefined, 'measure')}>From maps</button>
    </div>
    <FileButton
      label="Import a coil's two files…"
      accept=".nii,.gz,.json"
      multiple
      onchoose={(files) =>
        activity.run(async () =>
          open({ kind: 'coils', profile: await hardware.readCoil(await attachCoil(files)) }),
        )}
    />
    <p class="hint">A session keeps its own copy of what it used, so nothing here changes a saved one.</p>
  </aside>

  <div class="work">
    <div class="stack sheet">
      {#if library}
        {#key opened}
          {#if tool === 'wires'}
            <WireDesigner {activity} onopen={open} />
          {:else if tool === 'measure'}
            <MeasurementGuide
              {info}
              {library}
              {activity}
              scanner={draft?.kind === 'scanners' ? draft : undefined}
              onopen={open}
            />
          {:else if tool === 'test' && draft?.kind === 'scanners'}
            {@const tested = draft}
            <TestScanGuide
              {info}
              {activity}
              profile={tested.profile}
              ontake={(profile) => open({ ...tested, profile })}
            />
          {:else if draft}
            {@const edited = draft}
            <ProfileEditor
              {library}
              {activity}
              bind:draft={() => edited, (next) => (draft = next)}
              counts={isSessions ? ofSession?.counts : undefined}
              scales={isSessions ? ofSession?.scales : undefined}
              saveLabel={isSessions ? 'Save and return to the session' : 'Save'}
              onsave={() => activity.run(() => save(edited))}
              onopen={open}
              onremove={() => activity.run(() => remove(edited))}
              oncalibrate={() => open(edited, 'measure')}
              ontest={() => open(edited, 'test')}
            />
          {:else}
            <h2>Scanners and coils</h2>
            <p class="muted">
              Choose one on the left, or add your own. A scanner is matched to a scan by its model and serial
              number; with its limits and DAC scale, ShimDesk shows new values and headroom as well as
              changes.
            </p>
          {/if}
        {/key}
      {/if}
    </div>
    {#if activity.problem}
      <Problem message={activity.problem} />
    {:else if activity.isBusy}
      <Callout>Working…</Callout>
    {:else if draft && saved === draft}
      <Callout kind="success">Saved.</Callout>
    {/if}
  </div>
</main>

<style>
  main {
    display: grid;
    grid-template: minmax(0, 1fr) / 18rem minmax(0, 1fr);
    height: 100vh;
  }
  aside {
    padding: 0.8rem;
    overflow-y: auto;
    border-right: 1px solid var(--line);
    background: var(--panel);
  }
  .entry {
    width: 100%;
    padding-block: 0.3rem;
    border-color: transparent;
    background: none;
    text-align: left;
    overflow-wrap: anywhere;
  }
  .entry[aria-current] {
    background: #27496b;
    color: var(--text);
  }
  .work {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
  }
  .sheet {
    grid-auto-rows: max-content;
    padding: 1rem 1.5rem;
    overflow-y: auto;
  }
</style>
