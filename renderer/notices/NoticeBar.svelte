<!-- @component The one place for errors, stops and checks: beside the main button, whatever the panel has unfolded. -->
<script lang="ts">
  import { type OpenSession, STEP_TITLES } from '../state/session.svelte.ts';
  import NoticeRow from './NoticeRow.svelte';
  import { remediesFor, REMEDIES, type RemedyButton } from './remedies.ts';

  let { session, obstacle }: { session: OpenSession; obstacle?: string } = $props();

  const failure = $derived(session.isBusy ? undefined : session.failure);
  const isCurrent = $derived(session.isCurrent(session.step));
  // A limit that is broken is the step's obstacle, and cannot be accepted.
  const notices = $derived(
    session.noticesInView.filter(({ level, code }) => level !== 'note' && code !== 'outside-limits'),
  );
  /** The mask's own step is all remedy. */
  const isNeeded = (button: RemedyButton): boolean =>
    button !== REMEDIES['draw-mask'] || session.step !== 'mask';
</script>

{#snippet buttons(remedies: readonly RemedyButton[], message: string)}
  {#each remedies.filter(isNeeded) as { title, press } (title)}<button
      onclick={() => press(session, message)}
    >
      {title}
    </button>{/each}
{/snippet}

<section class="notices" aria-label="Notices">
  {#if session.changedElsewhere === 'refused'}
    <NoticeRow
      level="error"
      message="This session was changed in another window, so your last action here was not carried out. The screen is now up to date: look at it, then repeat the action."
    />
  {:else if session.changedElsewhere}
    <NoticeRow
      level="check"
      message="This session was changed in another window. The screen now shows that change."
    />
  {/if}
  {#if failure}
    {@const remedies = remediesFor(failure.message)}
    <NoticeRow level="error" message={failure.message}>
      {@render buttons(remedies, failure.message)}
      {#if failure.step !== session.step}
        <button onclick={() => session.goTo(failure.step)}>Go to {STEP_TITLES[failure.step]}</button>
      {:else if !isCurrent && session.step !== 'import' && /^(Cancelled|ShimDesk)/.test(failure.message)}
        <button onclick={() => session.refresh()}>Try again</button>
      {/if}
    </NoticeRow>
  {:else if obstacle && isCurrent}
    <NoticeRow level="error" message={obstacle}>{@render buttons(remediesFor(obstacle), obstacle)}</NoticeRow>
  {/if}
  {#each notices as notice (notice.code + notice.message)}
    {@const { level, code, message, remedy, acceptedAt } = notice}
    <NoticeRow
      level={level === 'stop' ? level : 'check'}
      {code}
      {message}
      isAccepted={acceptedAt !== undefined}
    >
      {@render buttons(remediesFor(message, remedy, code), message)}
      {#if level === 'stop' && !acceptedAt}
        <button disabled={session.isBusy} onclick={() => session.accept(notice)}>Accept</button>
      {/if}
    </NoticeRow>
  {/each}
</section>

<style>
  section {
    max-height: 60vh;
    overflow-y: auto;
  }
</style>
