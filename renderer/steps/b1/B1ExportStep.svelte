<script lang="ts">
  import type { AppInfo } from '../../../electron/contract/index.ts';
  import SarBars from '../../charts/SarBars.svelte';
  import { fixed } from '../../format.ts';
  import { leadOf } from '../../results/headline.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import ExportFrame from '../export/ExportFrame.svelte';
  import WeightTable from './WeightTable.svelte';

  let { session, info }: { session: OpenSession; info: AppInfo } = $props();

  const shim = $derived(session.showsValues ? session.view.results.b1Shim : undefined);
  const result = $derived(
    shim && {
      lead: leadOf(shim),
      facts: [['Mean', `${fixed(shim.before.mean, 1)} → ${fixed(shim.after.mean, 1)} nT/V`]] as const,
      clipboard: shim.weights
        .map(({ magnitude, phaseDeg }, c) => `Tx${c + 1}\t${magnitude.toFixed(3)}\t${phaseDeg.toFixed(3)}\n`)
        .join(''),
    },
  );
</script>

<ExportFrame {session} {info} {result}>
  {#snippet values()}
    {#if shim}
      <h2>Transmit weights</h2>
      <WeightTable weights={shim.weights} />
    {/if}
  {/snippet}
  {#snippet settings()}
    {#if shim?.sar}<SarBars readings={shim.sar} />{/if}
  {/snippet}
</ExportFrame>
