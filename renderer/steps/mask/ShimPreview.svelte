<!-- @component What the shim would do in the mask as it stands. A figure of an earlier mask is never shown. -->
<script lang="ts">
  import Facts from '../../controls/Facts.svelte';
  import { fixed } from '../../format.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';

  let { session }: { session: OpenSession } = $props();

  const figures = $derived.by((): [string, string][] => {
    const { shim, b1Shim } = session.isCurrent('shim') ? session.view.results : {};
    const none = session.isBusy || session.isPreviewing ? '…' : '–';
    if (session.isB1)
      return [
        [
          'Predicted CV',
          b1Shim ? `${fixed(100 * b1Shim.before.cv, 1)} → ${fixed(100 * b1Shim.after.cv, 1)} %` : none,
        ],
      ];
    return [
      ['Predicted SD', shim ? `${fixed(shim.before.stdHz, 1)} → ${fixed(shim.after.stdHz, 1)} Hz` : none],
    ];
  });
</script>

<div role="status" aria-label="Predicted shim" aria-busy={session.isPreviewing}>
  <Facts facts={figures} />
</div>

<style>
  div :global(dd) {
    color: var(--accent);
    font-weight: 600;
  }
</style>
