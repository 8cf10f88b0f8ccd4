<!-- @component Sets channels by hand, as on the console's shim card. The others are solved again around them. -->
<script lang="ts">
  import NumberField from '../../controls/NumberField.svelte';
  import { unfoldIf } from '../../controls/unfold.ts';
  import { signed } from '../../format.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';

  let { session }: { session: OpenSession } = $props();

  const tables = $derived(session.view.results.shim?.tables ?? []);
  const held = $derived(session.ofThisScan(session.settings.shim.held)?.changes ?? {});
  const isHolding = $derived(Object.keys(held).length > 0);

  function hold(key: string, change: number | null): void {
    const others = Object.entries(held).filter(([other]) => other !== key);
    const changes = Object.fromEntries(change === null ? others : [...others, [key, change]]);
    session.change('shim', { held: { changes, scanKey: session.scanKey } });
  }
</script>

{#if tables.length > 0}
  <details {@attach unfoldIf(isHolding)}>
    <summary>Try a value</summary>
    <div class="stack">
      <p class="hint">
        Type a channel's change to hold it there, or 0 to leave it as it is. The others are solved again.
      </p>
      {#each tables as { coil, kind, rows } (coil)}
        {#if tables.length > 1}<p>{kind === 'scanner' ? 'Scanner' : coil}</p>{/if}
        <div class="channels">
          {#each rows as { name, unit, changes, decimals } (name)}
            {@const key = kind === 'scanner' ? name : `${coil}/${name}`}
            <NumberField
              optional
              label="Hold {name}"
              {unit}
              placeholder={session.showsValues && new Set(changes).size === 1
                ? signed(changes[0], decimals)
                : 'Solved'}
              value={held[key]}
              onchange={(change) => hold(key, change)}
            />
          {/each}
        </div>
      {/each}
      {#if isHolding}<button onclick={() => session.change('shim', { held: undefined })}>
          Solve all channels
        </button>{/if}
    </div>
  </details>
{/if}

<style>
  .channels {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 0.5rem;
  }
</style>
