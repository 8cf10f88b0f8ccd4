<!-- @component Each set of SAR matrices relative to the phase-only shim, with a mark at its limit if it has one. -->
<script lang="ts">
  import type { SarReading } from '../../electron/contract/index.ts';
  import { fixed } from '../format.ts';

  let { readings }: { readings: readonly SarReading[] } = $props();

  const rows = $derived(
    readings
      .filter(({ phaseOnly }) => phaseOnly > 0)
      .map(({ name, value, phaseOnly, limit }) => ({
        name: name === 'All matrices' ? 'Largest matrix' : name,
        ratio: value / phaseOnly,
        most: limit && limit / phaseOnly,
      })),
  );
  const end = $derived(Math.max(...rows.map(({ ratio, most = 0 }) => Math.max(ratio, 1.1 * most))));
</script>

{#snippet bars(shown: typeof rows)}
  <div class="rows">
    {#each shown as { name, ratio, most } (name)}
      <span>{name}</span>
      <div class="track">
        <div class="bar" class:held={most} style:width="{(100 * ratio) / end}%"></div>
        {#if most}<div class="limit" style:left="{(100 * most) / end}%"></div>{/if}
      </div>
      <span class="number">{fixed(ratio, 2)}</span>
    {/each}
  </div>
{/snippet}

<figure class="chart">
  <figcaption>SAR, × phase-only shim; <span class="key">▎</span>limit</figcaption>
  {@render bars(rows.filter(({ most }) => most))}
</figure>
{#if rows.some(({ most }) => !most)}
  <details>
    <summary>Matrices without a limit of their own</summary>
    <div class="stack">
      <p class="hint">
        Each row is compared with its own value for the phase-only shim. So a small one can rise many times
        and still stay below the largest.
      </p>
      {@render bars(rows.filter(({ most }) => !most))}
    </div>
  </details>
{/if}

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
