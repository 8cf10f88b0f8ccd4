<!-- @component Each set of SAR matrices relative to the phase-only shim, with a mark at its limit if it has one. -->
<script lang="ts">
  import type { SarReading } from '../../electron/contract/index.ts';
  import { fixed } from '../format.ts';

  let { readings }: { readings: readonly SarReading[] } = $props();

  const rows = $derived(
    readings
      .filter(({ phaseOnly }) => phaseOnly > 0)
      .map(({ name, value, phaseOnly, limit }) => ({
        name,
        ratio: value / phaseOnly,
        most: limit && limit / phaseOnly,
      })),
  );
  const end = $derived(Math.max(...rows.map(({ ratio, most = 0 }) => Math.max(ratio, 1.1 * most))));
</script>

<figure class="chart">
  <figcaption>SAR over that of the phase-only shim; <span class="key">▎</span>limit</figcaption>
  <div class="rows">
    {#each rows as { name, ratio, most } (name)}
      <span>{name}</span>
      <div class="track">
        <div class="bar" class:held={most} style:width="{(100 * ratio) / end}%"></div>
        {#if most}<div class="limit" style:left="{(100 * most) / end}%"></div>{/if}
      </div>
      <span class="number">{fixed(ratio, 2)}</span>
    {/each}
  </div>
</figure>

<style>
  .rows {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr) auto;
    align-content: start;
    align-items: center;
    gap: 0.1rem 0.6rem;
    font-size: 0.87rem;
  }
  .track {
    position: relative;
  }
  .bar {
    height: 0.6rem;
    border-radius: 2px;
    background: var(--before);
  }
  .held {
    background: var(--accent);
  }
  .limit {
    position: absolute;
    inset-block: -0.2rem;
    border-left: 2px solid var(--caution);
  }
  .key {
    color: var(--caution);
  }
</style>
