<!-- @component The home screen's list of field maps that have arrived. -->
<script lang="ts">
  import type { AppInfo, PresetEntry } from '../../electron/contract/index.ts';
  import Problem from '../notices/Problem.svelte';
  import { Activity } from '../state/activity.svelte.ts';
  import { inbox, routeTo, titleOf } from '../state/inbox.svelte.ts';
  import { presetsApi, settingsApi } from '../state/settings-api.ts';
  import Whose from '../whose/Whose.svelte';
  import InboxStatus from './InboxStatus.svelte';

  let { info }: { info: AppInfo } = $props();

  const activity = new Activity();
  let presets = $state.raw<PresetEntry[]>([]);
  let chosen = $derived(info.preferences.arrivalPreset);
  const preset = $derived(presets.find(({ name }) => name === chosen));
  const { arrivals } = $derived(inbox.state);

  void activity.run(async () => (presets = await presetsApi.list()));

  function choose(arrivalPreset: string): void {
    chosen = arrivalPreset;
    void activity.run(() => settingsApi.save({ arrivalPreset }));
  }

  $effect(() => {
    const [newest] = arrivals;
    if (
      info.preferences.opensArrivals &&
      preset &&
      newest?.isFresh &&
      !document.querySelector('dialog[open]')
    )
      location.hash = routeTo(newest.key, preset.name);
  });
</script>

<section class="stack" aria-label="Inbox">
  <div class="row heading">
    <h2>Inbox</h2>
    <label class="muted" for="arrival-preset">Preset</label>
    <select
      id="arrival-preset"
      value={preset?.name ?? ''}
      title={preset?.summary}
      onchange={({ currentTarget }) => choose(currentTarget.value)}
    >
      {#if !preset}<option value="">Choose one</option>{/if}
      {#each presets as { name } (name)}<option value={name}>{name}</option>{/each}
    </select>
  </div>
  {#each arrivals as arrival, index (arrival.key)}
    <div class="row arrival" role="group" aria-label={titleOf(arrival)}>
      <p><Whose study={arrival.study} age={arrival.age} />{titleOf(arrival)}</p>
      {#if preset}
        <a class="button" class:primary={index === 0} href={routeTo(arrival.key, preset.name)}>
          Shim with {preset.name}
        </a>
      {/if}
      <a class="button" href={routeTo(arrival.key)}>Step by step</a>
      <button onclick={() => activity.run(() => inbox.dismiss(arrival.key))}>Dismiss</button>
    </div>
  {:else}
    <p class="muted">
      No field map is waiting. {info.preferences.opensArrivals && preset
        ? 'The next one will be shimmed at once.'
        : 'Send one, and it will appear here.'}
    </p>
  {/each}
  <InboxStatus />
  {#if activity.problem}<Problem message={activity.problem} />{/if}
</section>

<style>
  h2,
  .arrival p {
    flex: 1;
    overflow-wrap: anywhere;
  }
  select,
  .arrival a {
    max-width: 18rem;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .arrival {
    padding: 0.7rem 1rem;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--panel);
  }
</style>
