<script lang="ts">
  import type { AppInfo, Preferences } from '../../electron/contract/index.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import FolderField from '../controls/FolderField.svelte';
  import Callout from '../controls/Callout.svelte';
  import Problem from '../notices/Problem.svelte';
  import { Activity } from '../state/activity.svelte.ts';
  import { settingsApi } from '../state/settings-api.ts';
  import InboxSettings from './InboxSettings.svelte';
  import PresetList from './PresetList.svelte';
  import ToolSettings from './ToolSettings.svelte';

  let { info = $bindable() }: { info: AppInfo } = $props();

  const activity = new Activity();
  let isSaved = $state(false);
  let saves: Promise<unknown> = Promise.resolve();

  /** In turn, each on what the one before has left. */
  function store(request: () => Promise<AppInfo>): void {
    const before = saves;
    saves = activity.run(async () => {
      await before;
      isSaved = false;
      info = await request();
      isSaved = true;
    });
  }

  const save = (change: (now: Preferences) => Partial<Preferences>): void =>
    store(() => settingsApi.save(change(info.preferences)));
</script>

<main aria-busy={activity.isBusy}>
  <header class="row">
    <a class="button" href="#/">← Sessions</a>
    <h1>Settings</h1>
    <div class="outcome">
      {#if activity.problem}
        <Problem message={activity.problem} />
      {:else}
        <p class="muted" role="status">{isSaved ? 'Saved.' : 'Each change is saved at once.'}</p>
      {/if}
    </div>
  </header>
  <div class="columns">
    <div class="stack">
      <InboxSettings {info} {activity} {save} />
      <section class="stack">
        <h2>Data folder</h2>
        {#if info.dataFolderNotice}<Callout>{info.dataFolderNotice}</Callout>{/if}
        {#if info.nextDataFolder === undefined}
          <p class="path">{info.dataFolder}</p>
          <p class="hint">The environment variable SHIMDESK_DATA names it.</p>
        {:else}
          <FolderField
            {info}
            label="Keep sessions, profiles and settings in"
            value={info.nextDataFolder}
            placeholder="The usual place"
            onchange={(folder) => store(() => settingsApi.chooseDataFolder(folder))}
          />
          {#if info.portableFolder}
            {@const { portableFolder } = info}
            <!-- A refused choice leaves the setting as it was, and the box must go back to that. -->
            {#key activity.problem}
              <Checkbox
                label="Keep them beside the program, so that they travel with it"
                checked={info.nextDataFolder === portableFolder}
                onchange={(isOn) => store(() => settingsApi.chooseDataFolder(isOn ? portableFolder : ''))}
              />
            {/key}
          {/if}
          {#if info.nextDataFolder !== info.dataFolder}
            <Callout>
              It is used from the next start. Nothing is moved: to take everything along, quit, and copy the
              contents of {info.dataFolder} there.
            </Callout>
          {/if}
          <p class="hint">Choose a local disk: a database is not safe on a network share.</p>
        {/if}
      </section>
    </div>
    <div class="stack">
      <PresetList {activity} />
      <section class="stack">
        <h2>Patients</h2>
        <Checkbox
          label="Keep the patient's name and ID in each new session"
          checked={info.preferences.keepsPatients}
          onchange={(keepsPatients) => save(() => ({ keepsPatients }))}
        />
        <p class="hint">
          Otherwise they are shown only until ShimDesk is closed. Kept names go into exported session files
          too. Switching this off erases them from all sessions.
        </p>
      </section>
      <ToolSettings preferences={info.preferences} {save} />
    </div>
  </div>
</main>

<style>
  main {
    max-width: 80rem;
    margin: 0 auto;
    padding: 0 1.5rem 1.5rem;
  }
  header {
    position: sticky;
    top: 0;
    gap: 1rem;
    min-height: 4.5rem;
    background: var(--page);
  }
  header > a {
    flex: none;
  }
  h1 {
    font-size: 1.5rem;
    font-weight: 600;
  }
  .outcome {
    margin-left: auto;
  }
  .columns {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 1rem;
  }
  .columns > div {
    gap: 1rem;
  }
  .columns :global(section) {
    padding: 1rem;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--panel);
  }
  .path {
    overflow-wrap: anywhere;
  }
</style>
