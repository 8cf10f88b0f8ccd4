<!-- @component What the shim would do in the mask as it stands. A figure of an earlier mask is never shown. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import type { Estimate, Settings } from '../../../electron/contract/index.ts';
  import Facts from '../../controls/Facts.svelte';
  import { fixed } from '../../format.ts';
  import { api } from '../../state/api.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';

  let { session }: { session: OpenSession } = $props();

  const leaving = new AbortController();
  let answer = $state.raw<{ settings: Settings; estimate: Estimate | null }>();
  let isAsking = $state(false);
  const isCurrent = $derived(answer?.settings === session.settings);

  // One request at a time, and always for the newest settings.
  $effect(() => {
    if (isCurrent || isAsking || !session.isCurrent('fieldMap')) return;
    const { settings } = session;
    isAsking = true;
    void api
      .estimate(session.view.id, settings, leaving.signal)
      .catch(() => null)
      .then((estimate) => ([answer, isAsking] = [{ settings, estimate }, false]));
  });
  onDestroy(() => leaving.abort());

  const figure = $derived.by((): [string, string] => {
    const [name, scale, unit] = session.isB1 ? ['Predicted CV', 100, '%'] : ['Predicted SD', 1, 'Hz'];
    if (!isCurrent || !answer?.estimate) return [name, isAsking || session.isBusy ? '…' : '–'];
    const { before, after } = answer.estimate;
    return [name, `${fixed(scale * before, 1)} → ${fixed(scale * after, 1)} ${unit}`];
  });
</script>

<div role="status" aria-label="Predicted shim" aria-busy={isAsking}>
  <Facts facts={[figure]} />
</div>

<style>
  div :global(dd) {
    color: var(--accent);
    font-weight: 600;
  }
</style>
