<!-- @component The changes of the channels that switch between slices, in the order in which the slices are acquired. -->
<script lang="ts">
  import type { ConsoleRow } from '../../../electron/contract/index.ts';
  import { fixed, signed } from '../../format.ts';

  let {
    rows,
    groups,
    changesOnly,
  }: { rows: readonly ConsoleRow[]; groups: readonly (readonly number[])[]; changesOnly: boolean } = $props();
</script>

<table>
  <thead>
    <tr>
      <th>Changes for slices</th>
      {#each rows as { name, unit } (name)}<th class="number"><strong>{name}</strong> {unit}</th>{/each}
    </tr>
  </thead>
  <tbody>
    {#each groups as slices, group (group)}
      <tr>
        <th scope="row">{slices.join(', ')}</th>
        {#each rows as { name, changes, decimals } (name)}<td class="number">
            {signed(changes[group], decimals)}
          </td>{/each}
      </tr>
    {/each}
  </tbody>
  <tfoot class="muted">
    <tr>
      <th scope="row">Largest step</th>
      {#each rows as { name, largestStep = 0, decimals } (name)}<td class="number">
          {fixed(largestStep, decimals)}
        </td>{/each}
    </tr>
    {#if !changesOnly || rows.some(({ isAtLimit }) => isAtLimit)}
      <tr>
        <th scope="row">In use</th>
        {#each rows as { name, inUse, decimals } (name)}<td class="number">
            {inUse === undefined ? 'unknown' : fixed(inUse, decimals)}
          </td>{/each}
      </tr>
      <tr>
        <th scope="row">Least headroom</th>
        {#each rows as { name, headroom, decimals, isAtLimit } (name)}<td class="number">
            {isAtLimit ? 'at limit' : headroom ? fixed(Math.min(...headroom), decimals) : 'unknown'}
          </td>{/each}
      </tr>
    {/if}
  </tfoot>
</table>

<style>
  th,
  td {
    padding-block: 0.2rem;
    white-space: nowrap;
  }
  strong {
    color: var(--text);
  }
  tfoot th {
    font-weight: 400;
  }
</style>
