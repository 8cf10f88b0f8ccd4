<script lang="ts">
  import type { AppInfo, SessionNotice } from '../electron/contract/index.ts';
  import icon from '../resources/icon.svg';
  import { GUIDE } from './home/help.ts';
  import NotesForm from './home/NotesForm.svelte';
  import ArrivalBanner from './inbox/ArrivalBanner.svelte';
  import LevelMark from './notices/LevelMark.svelte';
  import { type OpenSession, STEP_TITLES, STEPS } from './state/session.svelte.ts';
  import B1ExportStep from './steps/b1/B1ExportStep.svelte';
  import B1MapStep from './steps/b1/B1MapStep.svelte';
  import B1ShimStep from './steps/b1/B1ShimStep.svelte';
  import ExportStep from './steps/export/ExportStep.svelte';
  import FieldMapStep from './steps/FieldMapStep.svelte';
  import ImportStep from './steps/ImportStep.svelte';
  import MaskStep from './steps/mask/MaskStep.svelte';
  import ShimStep from './steps/shim/ShimStep.svelte';
  import VerifyStep from './steps/verify/VerifyStep.svelte';
  import { provideViewState, ViewState } from './viewer/view-state.svelte.ts';
  import Whose from './whose/Whose.svelte';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  let isNoting = $state(false);

  /** The guide's headings are the steps' numbers and titles. */
  const help = $derived.by(() => {
    if (session.isB1) return 'manual/b1.html';
    const heading = session.isVerifying
      ? '6 Verify'
      : `${STEPS.indexOf(session.step) + 1} ${STEP_TITLES[session.step]}`;
    return `${GUIDE}#${heading.toLowerCase().replaceAll(' ', '-')}`;
  });
  const hasScans = $derived(session.view.results.import !== undefined);

  const map = $derived(session.facts?.map);

  /** Other scans are looked at afresh. */
  const scanKey = $derived(session.scanKey ?? session.view.results.b1Map?.id);
  const view = $derived((void scanKey, new ViewState()));
  provideViewState(() => view);

  $effect(() => {
    const timers = [
      setInterval(() => void session.renewAge(), 30_000),
      setInterval(() => void session.catchUp(), 1000),
    ];
    return () => timers.forEach(clearInterval);
  });

  function rename(input: HTMLInputElement): void {
    if (input.value.trim()) session.rename(input.value);
    else input.value = session.view.name;
  }
</script>

{#snippet mark(step: SessionNotice['step'])}
  {@const level = session.levelAt(step)}
  {#if level}<i aria-hidden="true" id="mark-{step}" title="This step has a {level}">
      <LevelMark {level} />
    </i>{/if}
{/snippet}

<!-- A hidden tab's timers are slowed down. -->
<svelte:window onfocus={() => session.catchUp()} />

<div class="wizard">
  <header class="row">
    <a class="button row" href="#/"><img src={icon} alt="" width="22" height="22" />Sessions</a>
    <input
      aria-label="Session name"
      maxlength="200"
      value={session.view.name}
      title={session.view.name}
      onchange={({ currentTarget }) => rename(currentTarget)}
    />
    <button
      class:written={session.view.notes !== ''}
      aria-haspopup="dialog"
      title={session.view.notes.slice(0, 300) || undefined}
      onclick={() => (isNoting = true)}
    >
      Notes
    </button>
    <a class="button" href={help} target="_blank" aria-keyshortcuts="F1" title="Help on this step (F1)">
      Help
    </a>
    {#if session.isB1}<span class="badge">B1+</span>{/if}
    {#if session.view.isSimulated}<span class="badge simulated">Simulated data</span>{/if}
    <nav class="row" aria-label="Steps">
      {#each STEPS as step, index (step)}
        <button
          aria-current={step === session.step && !session.isVerifying ? 'step' : undefined}
          class:done={session.isCurrent(step)}
          disabled={index > 0 && (!hasScans || (session.step === 'import' && session.isBusy))}
          aria-describedby={session.levelAt(step) && `mark-${step}`}
          onclick={() => session.goTo(step)}
        >
          <span aria-hidden="true">{index + 1}</span>
          {STEP_TITLES[step]}
          {@render mark(step)}
        </button>
      {/each}
      {#if !session.isB1}
        <button
          aria-current={session.isVerifying ? 'step' : undefined}
          class:done={session.view.results.verification?.verdict === 'confirmed'}
          disabled={!session.canVerify}
          aria-describedby={session.levelAt('verify') && 'mark-verify'}
          onclick={() => session.goTo('verify')}
        >
          <span aria-hidden="true">6</span> Verify
          {@render mark('verify')}
        </button>
      {/if}
    </nav>
    {#if hasScans}
      <p class="scan" role="group" aria-label="Whose scan">
        {#if map && session.facts}<Whose study={session.facts.studies[map.study]} age={map.age} />{/if}
      </p>
    {/if}
  </header>
  <ArrivalBanner {session} {info} />

  {#if session.step === 'import'}
    <ImportStep {session} {info} />
  {:else if session.step === 'fieldMap'}
    {#if session.isB1}<B1MapStep {session} />{:else}<FieldMapStep {session} />{/if}
  {:else if session.step === 'mask'}
    <MaskStep {session} />
  {:else if session.step === 'shim'}
    {#if session.isB1}<B1ShimStep {session} />{:else}<ShimStep {session} />{/if}
  {:else if session.isVerifying}
    <VerifyStep {session} {info} />
  {:else if session.isB1}
    <B1ExportStep {session} {info} />
  {:else}
    <ExportStep {session} {info} />
  {/if}
</div>

{#if isNoting}<NotesForm
    id={session.view.id}
    notes={session.view.notes}
    onclose={(hasChanged) => {
      isNoting = false;
      if (hasChanged) session.refresh();
    }}
  />{/if}

<style>
  .written {
    color: var(--accent);
  }
  .wizard {
    display: grid;
    grid-template: auto auto minmax(0, 1fr) / minmax(0, 1fr);
    height: 100vh;
  }
  header {
    flex-wrap: wrap;
    row-gap: 0.3rem;
    padding: 0.55rem 0.8rem 0.4rem;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }
  header input:not(:hover, :focus) {
    border-color: transparent;
    background: none;
  }
  header input {
    flex: 1 1 8rem;
    width: 8rem;
    max-width: 18rem;
    font-weight: 600;
    text-overflow: ellipsis;
  }
  .scan {
    flex-basis: 100%;
    min-height: 1lh;
    font-size: 0.93rem;
  }
  nav {
    margin-left: auto;
    gap: 0.25rem;
  }
  nav button {
    border-color: transparent;
    background: none;
    white-space: nowrap;
  }
  nav button span {
    display: inline-block;
    width: 1.55rem;
    margin-right: 0.2rem;
    border: 1px solid;
    border-radius: 50%;
    color: var(--muted);
    font-size: 0.85rem;
    line-height: calc(1.55rem - 2px);
  }
  nav button.done span {
    color: var(--good);
  }
  nav button[aria-current] {
    border-color: var(--line);
    background: var(--raised);
    font-weight: 600;
  }
  nav button[aria-current] span {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--page);
  }
</style>
