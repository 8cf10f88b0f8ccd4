<script lang="ts">
  import type { AppInfo } from '../../../electron/contract/index.ts';
  import Facts from '../../controls/Facts.svelte';
  import Callout from '../../controls/Callout.svelte';
  import ScanButton from '../../controls/ScanButton.svelte';
  import { dateAndTime, fixed } from '../../format.ts';
  import InboxStatus from '../../inbox/InboxStatus.svelte';
  import { api } from '../../state/api.ts';
  import { download, fileNameFor } from '../../state/downloads.ts';
  import { inbox, titleOf } from '../../state/inbox.svelte.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import StepFrame from '../StepFrame.svelte';
  import History from './History.svelte';
  import VerifyStage from './VerifyStage.svelte';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  const VERDICTS = {
    confirmed: ['Confirmed', 'success'],
    differs: ['The field differs from the prediction', 'error'],
    'wrong-sign': ['The sign is wrong', 'error'],
    calibration: ['Not as predicted', 'error'],
    inconclusive: ['Inconclusive', 'caution'],
  } as const;

  const { results } = $derived(session.view);
  const { fieldMap, shim } = $derived(results.applied ?? results);
  const verification = $derived(session.failure || session.isBusy ? undefined : results.verification);
  const canPractise = $derived(
    session.view.isSimulated &&
      !fieldMap?.frames &&
      fieldMap?.echoTimesS.length === 2 &&
      !shim?.coils.some(({ kind }) => kind === 'custom'),
  );
  const isLocked = $derived(session.isBusy || !session.canVerify);

  async function iterate(): Promise<void> {
    location.hash = `#/session/${(await api.iterate(session.view.id)).id}`;
  }
</script>

{#snippet choose(label: string, zip: boolean, look?: string)}
  <ScanButton
    {info}
    {label}
    {zip}
    class={look}
    disabled={isLocked}
    onchoose={(scans) => session.verify(scans)}
  />
{/snippet}

<StepFrame {session} title="Verify the shim">
  {#snippet stage()}
    {#if fieldMap && shim && verification}
      <VerifyStage
        map={fieldMap}
        {shim}
        {verification}
        limitHz={results.applied?.mask.limitHz ?? session.fieldLimitHz}
      />
    {:else}
      <div class="stack empty">
        <h2>{session.isBusy ? 'Working…' : 'Bring a field map that was acquired with the new values'}</h2>
        <div class="row">
          {@render choose('Choose folder…', false, 'primary large')}{@render choose(
            'Choose zip…',
            true,
            'large',
          )}
        </div>
        <InboxStatus />
      </div>
    {/if}
  {/snippet}

  {#snippet panel()}
    {#if results.applied && !session.view.isApplied}<p class="hint">
        The settings have changed since. This step checks the values that were applied at {dateAndTime(
          new Date(results.applied.appliedAt),
        )}.
      </p>{/if}
    {#if verification}
      {@const { verdict, advice, gain, r2, series, obstacle } = verification}
      <Callout kind={VERDICTS[verdict][1]}>
        <h3>{VERDICTS[verdict][0]}</h3>
        {advice}
      </Callout>
      <Facts
        facts={[
          ['Gain, ideally 1', fixed(gain, 2)],
          ['R²', fixed(r2, 2)],
          ...(verification.motion
            ? [
                [
                  'Motion',
                  `${fixed(verification.motion.shiftMm, 1)} mm, ${fixed(verification.motion.turnDeg, 1)}°`,
                ] as const,
              ]
            : []),
          ['New field map', `Series ${series}`],
        ]}
      />
      {@render choose('Check another folder…', false)}
      <button
        onclick={() =>
          session.attempt(async () =>
            download(
              fileNameFor(session.view.name, ' report.pdf'),
              await api.report(session.view, 'applied'),
            ),
          )}
      >
        ↓ Report, with this verification
      </button>
      <p class="hint">
        {obstacle ??
          'Another iteration shims the new field map with the same choices, in a session of its own.'}
      </p>
    {:else}
      <p>Apply the values, repeat the field map with the same slices, and export it.</p>
      <p class="muted">
        The change that it shows is compared with the predicted one. That confirms each channel, or reveals a
        typing slip, a wrong sign or a poor calibration.
      </p>
    {/if}
    {#if canPractise}
      <fieldset class="field">
        <legend>Practise: scan the simulated head again</legend>
        <div class="row even">
          <button disabled={isLocked} onclick={() => session.verify('right')}>Typed right</button>
          <button disabled={isLocked} onclick={() => session.verify('slip')}>With a slip</button>
        </div>
      </fieldset>
    {/if}
    {#each inbox.state.arrivals.slice(0, 3) as arrival (arrival.key)}
      <button
        class="arrival"
        disabled={isLocked}
        onclick={() => session.verify({ kind: 'inbox', key: arrival.key })}
      >
        From the inbox: {titleOf(arrival)}
      </button>
    {/each}
    {#if results.history}<History events={results.history.events} />{/if}
  {/snippet}
  {#snippet action()}
    <button
      class="primary large"
      disabled={!verification || verification.obstacle !== undefined || session.isBusy}
      onclick={() => session.attempt(iterate)}
    >
      Another iteration
    </button>
  {/snippet}
</StepFrame>

<style>
  .empty {
    place-self: center;
    justify-items: center;
    gap: 1rem;
  }
  .arrival {
    text-align: left;
    overflow-wrap: anywhere;
  }
</style>
