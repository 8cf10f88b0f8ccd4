<!-- @component What all steps share: a large stage, a narrow panel, the notices, progress and the next action. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import Notes from '../notices/Notes.svelte';
  import NoticeBar from '../notices/NoticeBar.svelte';
  import { provideSessionWords } from '../notices/session-words.ts';
  import { type OpenSession, STEP_TITLES, STEPS } from '../state/session.svelte.ts';
  import UndoPreset from './UndoPreset.svelte';

  interface Props {
    session: OpenSession;
    title: string;
    /** Why the operator cannot go on, though the step has a result. */
    obstacle?: string;

    stage: Snippet;
    panel: Snippet;
    /** In place of the Next button. */
    action?: Snippet;
    /** Stays in sight while the panel scrolls. */
    figures?: Snippet;
  }

  let { session, title, obstacle, stage, panel, action, figures }: Props = $props();

  provideSessionWords(() => ({
    realNames: session.facts?.realNames,
    target: session.view.results.shim?.target,
  }));

  const index = $derived(STEPS.indexOf(session.step));
  const isCurrent = $derived(session.isCurrent(session.step));
  const isStale = $derived(index > 0 && !isCurrent && !session.isVerifying);
  /** The mask and export steps show the results of earlier ones, even without one of their own. */
  const isEmpty = $derived.by(() => {
    const { fieldMap, b1Map, shim, b1Shim } = session.view.results;
    const [map, result] = session.isB1 ? [b1Map, b1Shim] : [fieldMap, shim];
    return (session.step === 'fieldMap' && !map) || (session.step === 'shim' && !result);
  });
  const failure = $derived(session.isBusy ? undefined : session.failure);

  /** The button that led here is gone, and the keyboard would start again from the top of the page. */
  function takeFocus(heading: HTMLElement): void {
    if (document.activeElement === document.body) heading.focus();
  }
</script>

<main aria-busy={session.isBusy}>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (a long table of values must scroll by keyboard) -->
  <div
    class="stage"
    role="region"
    aria-label={title}
    tabindex={session.step === 'export' ? 0 : undefined}
    class:stale={isStale && !isEmpty}
    class:failed={isStale && !isEmpty && !session.isBusy}
  >
    {#if isEmpty}
      <p class="waiting muted">
        {failure ? 'There is nothing to show yet. See the message below.' : 'Working…'}
      </p>
    {:else}
      {@render stage()}
    {/if}
  </div>
  <NoticeBar {session} {obstacle} />

  <aside aria-label="Settings">
    <div class="stack settings">
      <h2 tabindex="-1" {@attach takeFocus}>{title}</h2>
      {#if session.step !== 'mask' && !session.isVerifying}<UndoPreset {session} />{/if}
      {@render panel()}
      <Notes notices={session.noticesInView} />
    </div>
    <footer class="stack">
      {@render figures?.()}
      {#if session.progress}
        <div class="row">
          <label class="field progress">
            <span>{session.progress.label}…</span>
            <progress value={session.progress.fraction}></progress>
          </label>
          <button onclick={() => session.cancel()}>Cancel</button>
        </div>
      {/if}
      <div class="row actions">
        {#if index > 0}<button
            class="large"
            onclick={() => session.goTo(session.isVerifying ? 'export' : STEPS[index - 1])}
          >
            Back
          </button>{/if}
        {#if action}
          {@render action()}
        {:else}
          <button
            class="primary large"
            disabled={!isCurrent || session.isBusy || obstacle !== undefined}
            onclick={() => session.goTo(STEPS[index + 1])}
          >
            Next: {STEP_TITLES[STEPS[index + 1]]}
          </button>
        {/if}
      </div>
    </footer>
  </aside>
</main>

<style>
  main {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr) 22rem;
  }
  .stage {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
    overflow: auto;
  }
  .waiting {
    place-self: center;
  }
  /* Delayed, so that a quick update does not flicker. */
  .stale {
    opacity: 0.45;
    transition: opacity 0.15s 0.25s;
  }
  .failed {
    opacity: 0.25;
    filter: grayscale(1);
  }
  aside {
    display: grid;
    grid-area: 1 / 2 / 3;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    border-left: 1px solid var(--line);
    background: var(--panel);
  }
  .settings {
    gap: 1rem;
    padding: 1rem;
    overflow-y: auto;
  }
  h2 {
    outline: none;
  }
  footer {
    padding: 0.8rem 1rem;
    border-top: 1px solid var(--line);
  }
  .progress,
  .actions :global(.primary) {
    flex: 1;
  }
  progress {
    width: 100%;
  }
</style>
