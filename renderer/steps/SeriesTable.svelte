<script lang="ts" module>
  import type { Role } from '../../electron/api-types.ts';

  export const ROLE_TITLES: Readonly<Record<Role, string>> = {
    magnitude: 'Magnitude',
    phase: 'Phase',
    phaseDifference: 'Phase difference',
    fieldMap: 'Field map',
    real: 'Real part',
    imaginary: 'Imaginary part',
    anatomy: 'Anatomy',
    epi: 'EPI',
  };
</script>

<script lang="ts">
  import type { Series } from '../../electron/api-types.ts';
  import { milliseconds } from '../format.ts';

  let { series, used }: { series: readonly Series[]; used: readonly string[] } = $props();

  function size({ images: [{ grid, volumeCount }] }: Series): string {
    return [...grid.shape, ...(volumeCount > 1 ? [volumeCount] : [])].join('×');
  }

  function echoTimes({ images }: Series): string {
    const timesS = images.flatMap(({ role, sidecar }) =>
      role === 'phaseDifference' ? [sidecar.EchoTime1, sidecar.EchoTime2] : [sidecar.EchoTime],
    );
    const known = [...new Set(timesS)].filter((timeS) => typeof timeS === 'number');
    return known.length > 0 ? milliseconds(known) : '';
  }
</script>

<table>
  <thead>
    <tr>
      <th>Series</th><th>Description</th><th>Contents</th><th>Voxels</th><th>Echo times</th><th>Time</th>
    </tr>
  </thead>
  <tbody>
    {#each series as one (one.id)}
      <tr class:used={used.includes(one.id)}>
        <th scope="row">{one.id}</th>
        <td class="description">
          {one.description}
          {#if used.includes(one.id)}<div class="mark">Used for the field map</div>{/if}
        </td>
        <td>{one.roles.map((role) => ROLE_TITLES[role]).join(', ')}</td>
        {#if one.fault}
          <td class="fault" colspan="3">{one.fault}</td>
        {:else}
          <td>{size(one)}</td>
          <td>{echoTimes(one)}</td>
          <td>{one.acquired.split(' ').at(-1)}</td>
        {/if}
      </tr>
    {/each}
  </tbody>
</table>

<style>
  tbody :is(td, th) {
    height: 3.8rem;
  }
  .description,
  .fault {
    overflow-wrap: anywhere;
  }
  .used {
    background: color-mix(in srgb, var(--accent) 10%, transparent);
  }
  .mark {
    color: var(--accent);
    font-size: 0.85rem;
  }
  .fault {
    max-width: 22rem;
    color: var(--danger);
    font-size: 0.87rem;
  }
</style>
