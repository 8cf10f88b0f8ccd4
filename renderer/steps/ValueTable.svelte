<!-- @component The channels that have one value for all slices, large enough to read from the console chair. -->
<script lang="ts">
  import type { ConsoleRow } from '../../electron/contract/index.ts';
  import { fixed, signed } from '../format.ts';

  let {
    rows,
    changesOnly,
    isCompact,
  }: { rows: readonly ConsoleRow[]; changesOnly: boolean; isCompact: boolean } = $props();
</script>

<table class:compact={isCompact} class:narrow={changesOnly}>
  <thead>
    <tr>
      <th>Channel</th>
      {#if !changesOnly}<th class="number">In use</th>{/if}
      <th class="number">Change</th>
      {#if !changesOnly}<th class="number">New value</th>{/if}
      <th>Unit</th>
      {#if !changesOnly}<th class="number">Headroom</th>{/if}
    </tr>
  </thead>
  <tbody>
    {#each rows as { name, unit, decimals, inUse, changes, newValues, headroom } (name)}
      <tr>
        <th scope="row">{name}</th>
        {#if !changesOnly}<td class="number quiet">
            {inUse === undefined ? 'unknown' : fixed(inUse, decimals)}
          </td>{/if}
        <td class="number" class:typed={changesOnly || !newValues}>{signed(changes[0], decimals)}</td>
        {#if !changesOnly}<td class="number" class:typed={newValues} class:quiet={!newValues}>
            {newValues ? fixed(newValues[0], decimals) : 'unknown'}
          </td>{/if}
        <td class="quiet">{unit}</td>
        {#if !changesOnly}
          {@const isAtLimit = headroom !== undefined && headroom[0] < 1.5 * 10 ** -decimals}
          <td class="number quiet" class:at-limit={isAtLimit}>
            {isAtLimit ? 'at limit' : headroom ? fixed(headroom[0], Math.max(0, decimals - 2)) : 'unknown'}
          </td>
        {/if}
      </tr>
    {/each}
  </tbody>
</table>

<style>
  tbody {
    font-size: 1.75rem;
  }
  .compact tbody {
    font-size: 1.3rem;
  }
  .compact tbody :is(td, th) {
    padding-block: 0.2rem;
  }
  .narrow {
    max-width: 38rem;
  }
  tbody th {
    white-space: nowrap;
  }
  .typed {
    color: var(--accent);
    font-size: 1.3em;
    font-weight: 600;
  }
  .quiet {
    color: var(--muted);
    font-size: 0.75em;
  }
  .at-limit {
    color: var(--caution);
  }
</style>
