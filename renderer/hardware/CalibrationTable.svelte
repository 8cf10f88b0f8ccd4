<script lang="ts">
  import { fixed } from '../format.ts';

  interface Props {
    caption: string;
    rows: readonly {
      readonly name: string;
      readonly gain: number;
      readonly values: Readonly<Record<string, number>>;
    }[];
    /** Cross terms above this are marked. */
    notable?: number;
  }

  let { caption, rows, notable = Infinity }: Props = $props();

  const terms = $derived([...new Set(rows.flatMap(({ values }) => Object.keys(values)))]);

  function verdictOn(gain: number): string {
    const faults = [
      gain < 0 && 'inverted',
      Math.abs(Math.abs(gain) - 1) > 0.05 && `${fixed(Math.abs(gain), 2)} times the ideal`,
    ];
    return faults.filter(Boolean).join(', ') || 'as expected';
  }
</script>

<table class="dense">
  <caption>{caption}</caption>
  <thead>
    <tr>
      <th>Channel</th>{#each terms as term (term)}<th class="number">{term}</th>{/each}<th>Gain</th>
    </tr>
  </thead>
  <tbody>
    {#each rows as { name, gain, values } (name)}
      <tr>
        <th scope="row">{name}</th>
        {#each terms as term (term)}
          {@const value = values[term] ?? 0}
          <td class="number" class:own={term === name} class:odd={term !== name && Math.abs(value) > notable}>
            {fixed(value, 3)}
          </td>
        {/each}
        <td class:odd={Math.abs(gain - 1) > 0.05}>{verdictOn(gain)}</td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  caption {
    color: var(--muted);
    text-align: left;
  }
  td {
    color: var(--muted);
  }
  .own {
    color: var(--text);
    font-weight: 600;
  }
  .odd {
    color: var(--caution);
  }
</style>
