<script lang="ts">
  import type { AppInfo } from '../../electron/api-types.ts';
  import Notice from '../controls/Notice.svelte';
  import { dateAndTime, messageOf } from '../format.ts';
  import { sessionsApi } from '../state/sessions-api.ts';
  import { STEP_TITLES, STEPS } from '../state/session.svelte.ts';

  let { info }: { info: AppInfo } = $props();
</script>

<section class="stack">
  <h2>Saved sessions</h2>
  <p class="hint">They are kept in {info.dataFolder}</p>
  {#await sessionsApi.list() then sessions}
    {#if sessions.length === 0}
      <p class="muted">None yet. A session is saved as you work, and can be taken up again here.</p>
    {:else}
      <table>
        <thead><tr><th>Name</th><th>Left at</th><th>Last change</th></tr></thead>
        <tbody>
          {#each sessions as { id, name, step, updatedAt, isSimulated } (id)}
            <tr>
              <td>
                <a href="#/session/{id}">{name}</a>
                {#if isSimulated}<span class="badge simulated">Simulated</span>{/if}
              </td>
              <td>{STEPS.indexOf(step) + 1} · {STEP_TITLES[step]}</td>
              <td>{dateAndTime(new Date(updatedAt))}</td>
            </tr>
          {/each}
        </tbody>
      </table>
    {/if}
  {:catch error}
    <Notice kind="error">{messageOf(error)}</Notice>
  {/await}
</section>

<style>
  td a {
    margin-right: 0.5rem;
    overflow-wrap: anywhere;
  }
</style>
