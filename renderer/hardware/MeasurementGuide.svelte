<!-- @component From field maps at known settings to a coil's profiles, or to a scanner's calibration. -->
<script lang="ts">
  import type {
    AppInfo,
    Library,
    MeasurementScans,
    ScannerProfile,
    StoredMeasurement,
  } from '../../electron/contract/index.ts';
  import { inAppWords } from '../notices/wording.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import NumberList from '../controls/NumberList.svelte';
  import ScanButton from '../controls/ScanButton.svelte';
  import type { Activity } from '../state/activity.svelte.ts';
  import { type PickedScans, upload } from '../state/folders.ts';
  import { hardware } from '../state/hardware-api.ts';
  import { holdBack } from '../state/unresolved.ts';
  import { type Assignment, inTurn, fromShimChanges } from './assignments.ts';
  import { type Draft, newCoil } from './draft.ts';
  import MeasurementResult from './MeasurementResult.svelte';

  interface Props {
    info: AppInfo;
    library: Library;
    activity: Activity;
    scanner?: { readonly profile: ScannerProfile; readonly replaces?: string };
    onopen: (draft: Draft) => void;
  }

  let { info, library, activity, scanner, onopen }: Props = $props();

  let scans = $state.raw<MeasurementScans>();
  let assignments = $state.raw<readonly Assignment[]>([]);
  let channelCount = $state(8);
  let pattern = $state.raw([-0.5, 0.5]);
  let threshold = $state(0.1);
  let removesDrift = $state(true);
  let fitted = $state.raw<{ key: string; result: StoredMeasurement }>();

  const channels = $derived(
    scanner
      ? library.channels[scanner.profile.vendor].filter(
          ({ order }) => order > 0 && (scanner.profile.orders ?? [1, 2, 3]).includes(order),
        )
      : Array.from({ length: channelCount }, (_, c) => ({ name: `ch${c}`, unit: 'A' })),
  );
  const plan = $derived({
    names: channels.map(({ name }) => name),
    maps: (scans?.maps ?? []).flatMap(({ id }, n) => {
      const { channel, current } = assignments[n];
      if (channel === 'zero') return [{ id, channel: channels.length, current: 0 }];
      return channel === 'unused' || channel >= channels.length ? [] : [{ id, channel, current }];
    }),
    threshold,
    removesDrift,
    scanner: scanner?.profile,
  });
  const result = $derived(fitted?.key === JSON.stringify(plan) ? fitted.result : undefined);

  async function load(picked: PickedScans): Promise<void> {
    const found = await hardware.importMeasurement(
      'kind' in picked ? picked : { kind: 'upload', id: await upload(picked) },
    );
    if (!found) return;
    assignments = scanner ? fromShimChanges(found, scanner.profile) : inTurn(found, pattern);
    [scans, fitted] = [found, undefined];
  }

  async function fit(id: string): Promise<void> {
    const key = JSON.stringify(plan);
    fitted = { key, result: await hardware.measure(id, plan) };
  }

  function accept({ calibration, fields, pose }: StoredMeasurement): void {
    if (calibration) onopen({ kind: 'scanners', profile: calibration.profile, replaces: scanner?.replaces });
    else onopen(newCoil(fields, channels.length, { mounting: { ...pose, fixedTo: 'table' } }));
  }

  const assign = (n: number, part: Partial<Assignment>): void =>
    void (assignments = assignments.with(n, { ...assignments[n], ...part }));
</script>

<h2>{scanner ? `Calibrate ${scanner.profile.id.replaceAll('_', ' ')}` : 'A coil from field maps'}</h2>
<p class="muted">
  Scan a large phantom with the same slices each time, changing one channel at a time. Three settings show
  linearity. Maps with no change, now and then, take out the frequency's drift. A channel without maps {scanner
    ? 'stays as it is'
    : 'is dead'}.
</p>
<div class="row top">
  <ScanButton
    {info}
    label="Choose the folder of scans…"
    class={scans ? '' : 'primary'}
    disabled={activity.isBusy}
    onchoose={(picked) => activity.run(() => load(picked))}
  />
  {#if scans}
    {@const all = scans}
    {#if !scanner}<NumberField
        label="Channels"
        value={channelCount}
        min={1}
        max={256}
        only="whole"
        onchange={(count) => (channelCount = count)}
      />{/if}
    <NumberList
      label="Steps for each channel"
      unit={scanner ? undefined : 'A'}
      values={pattern}
      onchange={(steps = []) => (pattern = steps)}
    />
    <button onclickcapture={holdBack} onclick={() => (assignments = inTurn(all, pattern))}>
      Assign in turn
    </button>
    <NumberField
      label="Signal threshold"
      value={threshold}
      min={0}
      max={1}
      step={0.05}
      onchange={(value) => (threshold = value)}
    />
  {/if}
</div>
{#if scans}
  {@const { id: scansId, maps } = scans}
  <div class="maps">
    <table class="dense">
      <thead>
        <tr>
          <th>Series</th><th>Description</th><th>Time</th><th>Channel</th><th class="number">Change</th><th
          ></th>
        </tr>
      </thead>
      <tbody>
        {#each maps as { id, description, time, fault }, n (id)}
          {@const { channel, current } = assignments[n]}
          <tr>
            <th scope="row">{id}</th>
            <td>{fault ? inAppWords(fault) : description}</td>
            <td>{time}</td>
            <td>
              <select
                aria-label="Channel of series {id}"
                bind:value={() => channel, (value) => assign(n, { channel: value })}
              >
                <option value="unused">Not used</option>
                <option value="zero">No change</option>
                {#each channels as { name }, c (name)}<option value={c}>{name}</option>{/each}
              </select>
            </td>
            <td class="number">
              {#if typeof channel === 'number'}<NumberField
                  compact
                  unit={channels[channel]?.unit}
                  label="Change in series {id}"
                  value={current}
                  onchange={(value) => assign(n, { current: value })}
                />{/if}
            </td>
            <td>{typeof channel === 'number' ? channels[channel]?.unit : ''}</td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  <div class="row top">
    <button
      class={result ? '' : 'primary'}
      disabled={activity.isBusy}
      onclickcapture={holdBack}
      onclick={() => activity.run(() => fit(scansId))}
    >
      Fit
    </button>
    <Checkbox
      label="Correct frequency drift"
      checked={removesDrift}
      onchange={(checked) => (removesDrift = checked)}
    />
    {#if result}<button class="primary next" onclickcapture={holdBack} onclick={() => accept(result)}>
        {scanner ? 'Next: put it in the profile' : 'Next: name and limits'}
      </button>{/if}
  </div>
  {#if result}<MeasurementResult {result} />{/if}
{/if}

<style>
  .top {
    align-items: end;
    gap: 1rem;
  }
  .top > :global(.number-field) {
    flex: 1;
    max-width: 14rem;
  }
  .next {
    margin-left: auto;
  }
  .maps {
    max-height: 16rem;
    overflow-y: auto;
  }
  .maps select {
    padding-block: 0.15rem;
  }
</style>
