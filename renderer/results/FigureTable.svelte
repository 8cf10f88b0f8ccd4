<script lang="ts">
  import { fixed } from '../format.ts';
  import { type Figure, toneOf } from './headline.ts';

  let { figures }: { figures: readonly Figure[] } = $props();
</script>

<table>
  <thead><tr><th>In the mask</th><th class="number">Before</th><th class="number">After</th></tr></thead>
  <tbody>
    {#each figures as figure (figure.name)}
      {@const { name, unit, before, after, decimals } = figure}
      <tr>
        <th scope="row">{name} <small class="muted">{unit}</small></th>
        <td class="number">{fixed(before, decimals)}</td>
        <td class="number {toneOf(figure)}"><strong>{fixed(after, decimals)}</strong></td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  tbody th {
    font-weight: 400;
  }
</style>
