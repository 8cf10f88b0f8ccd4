<!-- @component Each channel's change as asked, as the new scan records it, and as the field shows it. -->
<script lang="ts">
  import type { ChannelCheck } from '../../../electron/contract/index.ts';
  import { fixed, signed } from '../../format.ts';

  let { channels }: { channels: readonly ChannelCheck[] } = $props();

  const VERDICTS = { confirmed: 'Confirmed', untested: 'Untested', wrong: 'Wrong' };
  const CAUSES = { typing: ': not set as asked', scanner: ': answers otherwise', unknown: '' };
  const placesFor = (unit: string): number =>
    unit.startsWith('mT') ? 4 : ['Hz', 'mA', 'counts'].includes(unit) ? 0 : 1;
</script>

<table class="dense" aria-label="Channels">
  <thead>
    <tr>
      <th>Channel</th>{#each ['Asked', 'Recorded', 'Gain'] as title (title)}<th class="number">
          {title}
        </th>{/each}<th>Verdict</th>
    </tr>
  </thead>
  <tbody>
    {#each channels as { name, unit, asked, recorded, gain, error, verdict, cause } (name)}
      <tr>
        <th scope="row" class:long={name.length > 8}>{name} <small class="muted">{unit}</small></th>
        <td class="number">{signed(asked, placesFor(unit))}</td>
        <td class="number">{recorded === undefined ? 'unknown' : signed(recorded, placesFor(unit))}</td>
        <td class="number" class:muted={verdict === 'untested'}>
          {gain === null || error === null || error > 10 ? '' : `${fixed(gain, 2)} ± ${fixed(error, 2)}`}
        </td>
        <td class={verdict}>{VERDICTS[verdict]}{cause ? CAUSES[cause] : ''}</td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  table {
    font-size: 0.85rem;
  }
  tbody th {
    white-space: nowrap;
  }
  tbody .long {
    white-space: normal;
    overflow-wrap: anywhere;
  }
  tbody :is(td, th) {
    padding-block: 0.05rem;
  }
  small {
    font-weight: 400;
  }
  .confirmed {
    color: var(--good);
  }
  .untested {
    color: var(--muted);
  }
  .wrong {
    color: var(--danger);
    font-weight: 600;
  }
</style>
