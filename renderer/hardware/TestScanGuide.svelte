<!-- @component Finds a scanner's signs and units from two field maps of a phantom, with one step on all channels between them. -->
<script lang="ts">
  import type { AppInfo, ScannerProfile, TestScan, TestStep } from '../../electron/contract/index.ts';
  import Callout from '../controls/Callout.svelte';
  import ScanButton from '../controls/ScanButton.svelte';
  import { fixed, grouped } from '../format.ts';
  import NoticeRow from '../notices/NoticeRow.svelte';
  import type { Activity } from '../state/activity.svelte.ts';
  import { type PickedScans, upload } from '../state/folders.ts';
  import { hardware } from '../state/hardware-api.ts';

  interface Props {
    info: AppInfo;
    activity: Activity;
    profile: ScannerProfile;
    ontake: (profile: ScannerProfile) => void;
  }

  let { info, activity, profile, ontake }: Props = $props();

  let first = $state<string>();
  let step = $state.raw<readonly TestStep[]>();
  let result = $state.raw<TestScan>();

  async function load(picked: PickedScans, isFirst: boolean): Promise<void> {
    const scans = await hardware.importMeasurement(
      'kind' in picked ? picked : { kind: 'upload', id: await upload(picked) },
    );
    if (!scans) return;
    result = undefined;
    if (isFirst) [first, step] = [scans.id, undefined];
    ({ step, result } = await hardware.testScan(profile, first ?? scans.id, isFirst ? undefined : scans.id));
  }

  const shown = (value: number, plus = ''): string =>
    (value > 0 ? plus : '') + grouped(String(+value.toFixed(4))).replace('-', '−');

  function meaningOf(gain: number): string {
    const size = Math.abs(Math.abs(gain) - 1) > 0.04 ? `${fixed(Math.abs(gain), 2)} times as strong` : '';
    return [gain < 0 ? 'inverted' : '', size].filter(Boolean).join(', ') || 'as expected';
  }
</script>

<h2>Test scan of {profile.id.replaceAll('_', ' ')}</h2>
<p>
  <strong>1.</strong> Put a large, round phantom at the isocentre, let the scanner shim it, and acquire a field
  map of all of it.
</p>
<div class="row">
  <ScanButton
    {info}
    label="Choose the first map…"
    class={step ? undefined : 'primary'}
    disabled={activity.isBusy}
    onchoose={(scans) => activity.run(() => load(scans, true))}
  />
</div>

{#if step}
  {#if result}
    <p><strong>2.</strong> The step was applied, and the second map is in.</p>
    <p><strong>3.</strong> Undo the step at the console, and take the findings into the profile.</p>
  {:else}
    <p>
      <strong>2.</strong> Apply this step. It keeps within the known limits, and is too small to wrap. Repeat the
      map without moving the phantom, and keep the scanner from adjusting its shim or frequency again.
    </p>
  {/if}
  <table class="dense">
    <thead>
      <tr>
        <th>Channel</th><th class="number">{result ? 'To undo, add' : 'Add'}</th><th class="number">
          Or set
        </th><th>Unit</th>
        {#if result}<th class="number">Gain</th><th>Found</th>{/if}
      </tr>
    </thead>
    <tbody>
      {#each step as { name, unit, change, inUse }, n (name)}
        {@const finding = result?.findings[n]}
        <tr>
          <th scope="row">{name}</th>
          <td class="number typed">{shown(result ? -change : change, '+')}</td>
          <td class="number">{inUse === undefined ? 'unknown' : shown(inUse + (result ? 0 : change))}</td>
          <td>{unit}</td>
          {#if finding}
            <td class="number">{fixed(finding.gain, 2)} ± {fixed(finding.error, 2)}</td>
            <td>
              {!finding.isFound ? 'not found' : name === 'f0' ? 'as expected' : meaningOf(finding.gain)}
            </td>
          {/if}
        </tr>
      {/each}
    </tbody>
  </table>
  {#if result}
    {@const found = result.profile}
    {#if found.microteslaPerCount}<Callout kind="info">
        One count of X, Y or Z is {found.microteslaPerCount} µT/m.
      </Callout>{/if}
    {#if found.countScales}<Callout kind="info">
        The scale of the recorded counts is now known for {Object.keys(found.countScales).join(', ')}.
      </Callout>{/if}
    {#each result.notices as { code, message } (code)}<NoticeRow level="check" {code} {message} />{/each}
    <div class="row">
      <button class="primary" onclick={() => ontake(found)}>Take these into the profile</button>
    </div>
  {:else}
    <div class="row">
      <ScanButton
        {info}
        label="Choose the second map…"
        class="primary"
        disabled={activity.isBusy}
        onchoose={(scans) => activity.run(() => load(scans, false))}
      />
    </div>
  {/if}
{/if}

<style>
  table {
    max-width: 52rem;
  }
  .typed {
    color: var(--accent);
    font-size: 1.3rem;
    font-weight: 600;
  }
</style>
