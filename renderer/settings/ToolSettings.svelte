<script lang="ts">
  import type { Preferences } from '../../electron/contract/index.ts';
  import Problem from '../notices/Problem.svelte';
  import TextField from '../controls/TextField.svelte';
  import { messageOf } from '../format.ts';
  import { settingsApi } from '../state/settings-api.ts';

  let {
    preferences,
    save,
  }: { preferences: Preferences; save: (change: () => Partial<Preferences>) => void } = $props();

  const STATES = { working: 'Ready', absent: 'Not found', broken: 'Broken' };
  const paths = $derived(`${preferences.dcm2niixPath}\n${preferences.preludePath}`);
</script>

<section class="stack">
  <h2>Tools</h2>
  <TextField
    label="Native dcm2niix program"
    value={preferences.dcm2niixPath}
    placeholder="Leave empty to use the built-in converter"
    onchange={(dcm2niixPath) => save(() => ({ dcm2niixPath }))}
  />
  <TextField
    label="FSL's prelude program"
    value={preferences.preludePath}
    placeholder="Leave empty to look in FSLDIR and on PATH"
    onchange={(preludePath) => save(() => ({ preludePath }))}
  />
  {#key paths}
    {#await settingsApi.dependencies()}
      <p class="muted" aria-busy="true">Checking…</p>
    {:then dependencies}
      <table class="dense" aria-label="Dependencies">
        <tbody>
          {#each dependencies as { name, state, detail } (name)}
            <tr>
              <th scope="row">{name}</th><td class={state}>{STATES[state]}</td><td class="hint">{detail}</td>
            </tr>
          {/each}
          <tr>
            <th scope="row">WebGL 2</th>
            {#if document.createElement('canvas').getContext('webgl2')}
              <td class="working">Ready</td><td class="hint">It draws the images.</td>
            {:else}
              <td class="broken">Not found</td><td class="hint">
                No images are shown. Shim and export still work.
              </td>
            {/if}
          </tr>
        </tbody>
      </table>
    {:catch error}
      <Problem message={messageOf(error)} />
    {/await}
  {/key}
</section>

<style>
  th,
  td {
    overflow-wrap: anywhere;
  }
  th {
    width: 11.5rem;
  }
  td:not(.hint) {
    white-space: nowrap;
  }
  .working {
    color: var(--good);
  }
  .broken {
    color: var(--danger);
  }
</style>
