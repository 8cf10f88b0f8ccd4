<!-- @component The channels that are set by hand, large enough to read from the console chair. The large numbers all mean one thing. -->
<script lang="ts">
  import type { ConsoleRow } from '../../../electron/contract/index.ts';
  import NumberField from '../../controls/NumberField.svelte';
  import { fixed, grouped, signed } from '../../format.ts';

  interface Props {
    rows: readonly ConsoleRow[];
    /** Whether the large numbers are new values or changes. */
    meaning: 'set' | 'add';
    /** Otherwise only the values in use show, so that they can still be corrected. */
    isShown: boolean;
    isCompact: boolean;
    /** Of a scanner. A coil's values in use are in its file. */
    typed?: Partial<Record<string, number>>;
    /** The channels whose value in use cannot be given. */
    locked?: readonly string[];
    ontype?: (name: string, value: number | null) => void;
  }

  let { rows, meaning, isShown, isCompact, typed, locked = [], ontype }: Props = $props();

  const ORIGINS = {
    scan: 'From the scan',
    typed: 'Typed',
    file: 'From the file',
    profile: "By the profile's scale",
    assumed: 'Assumed',
  };
  const SIGNS = { proved: 'sign proved', published: 'sign as published', unproved: 'sign unproved' };

  function originOf({ inUse, inUseFrom, inUseDoubt }: ConsoleRow): string {
    if (inUseDoubt === 'rounded') return 'In the scan only to 1 kHz';
    if (inUse === undefined) return 'In use unknown';
    return `${ORIGINS[inUseFrom ?? 'scan']}${inUseDoubt ? ', unproved' : ''}`;
  }
</script>

<table class:compact={isCompact}>
  <thead>
    <tr>
      <th>Channel</th>
      <th class="number meaning">{meaning === 'set' ? 'Set' : 'Add'}</th>
      <th>Unit</th>
      <th class="number">In use</th>
      {#if meaning === 'set'}<th class="number">Change</th>{/if}
      <th class="number">Headroom</th>
      <th>Origin and sign</th>
    </tr>
  </thead>
  <tbody>
    {#each rows as row (row.name)}
      {@const {
        name,
        label,
        unit,
        decimals,
        inUse,
        changes,
        newValues,
        headroom,
        isAtLimit,
        limitsFrom,
        sign,
      } = row}
      <tr>
        <th scope="row">{(label ?? name).replace('X2-Y2', 'X2−Y2')}</th>
        <td class="number large-value">
          {#if isShown}{meaning === 'set' && newValues
              ? grouped(fixed(newValues[0], decimals))
              : signed(changes[0], decimals)}{:else}<span class="quiet">held back</span>{/if}
        </td>
        <td class="quiet">{unit}</td>
        <td class="number quiet">
          {#if ontype && !locked.includes(name)}
            <NumberField
              compact
              optional
              {unit}
              label="In use of {name}"
              placeholder={inUse === undefined || row.inUseFrom === 'typed'
                ? 'unknown'
                : grouped(fixed(inUse, decimals))}
              value={typed?.[name]}
              onchange={(value) => ontype(name, value)}
            />
          {:else}{inUse === undefined ? 'unknown' : fixed(inUse, decimals)}{/if}
        </td>
        {#if meaning === 'set'}<td class="number quiet">
            {isShown ? signed(changes[0], decimals) : ''}
          </td>{/if}
        <td class="number quiet" class:doubtful={isAtLimit}>
          {#if isShown}
            {isAtLimit ? 'at limit' : headroom ? fixed(headroom[0], Math.max(0, decimals - 2)) : 'unknown'}
            {#if limitsFrom === 'assumed'}<small>assumed</small>{/if}
          {/if}
        </td>
        <td class="hint">
          {originOf(row)}{#if sign}, <span class:doubtful={sign === 'unproved'}>{SIGNS[sign]}</span>{/if}
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  tbody {
    font-size: clamp(1.1rem, 2.4vh, 1.5rem);
  }
  tbody :is(td, th) {
    padding: clamp(0.1rem, 1.6vh - 0.65rem, 0.5rem) 0.6rem;
  }
  .compact tbody {
    font-size: 1.1rem;
  }
  .compact tbody :is(td, th) {
    padding-block: 0.1rem;
  }
  tbody th {
    white-space: nowrap;
  }
  th.meaning {
    color: var(--accent);
    font-size: 1.25rem;
    font-weight: 600;
  }
  .large-value {
    color: var(--accent);
    font-size: 1.4em;
    font-weight: 600;
  }
  .quiet {
    color: var(--muted);
    font-size: 1rem;
    font-weight: 400;
  }
  td :global(input) {
    width: 8rem;
  }
  td :global(input::placeholder) {
    color: var(--muted);
  }
  .doubtful {
    color: var(--caution);
  }
</style>
