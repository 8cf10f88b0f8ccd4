<script lang="ts">
  import { fixed } from '../../format.ts';

  let { weights }: { weights: readonly { magnitude: number; phaseDeg: number }[] } = $props();
</script>

<table>
  <thead><tr><th>Channel</th><th class="number">Magnitude</th><th class="number">Phase (°)</th></tr></thead>
  <tbody>
    {#each weights as { magnitude, phaseDeg }, c (c)}
      <tr>
        <th scope="row">Tx{c + 1}</th>
        <td class="number">{fixed(magnitude, 3)}</td>
        <td class="number">{fixed(phaseDeg, 3)}</td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  tbody {
    font-size: 1.5rem;
  }
  td {
    color: var(--accent);
    font-size: 2.1rem;
    font-weight: 600;
  }
</style>
