<script lang="ts">
  import type { Settings } from '../../../electron/contract/index.ts';
  import Checkbox from '../../controls/Checkbox.svelte';
  import FileButton from '../../controls/FileButton.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Segments from '../../controls/Segments.svelte';
  import Select from '../../controls/Select.svelte';
  import { unfoldIf } from '../../controls/unfold.ts';
  import { api } from '../../state/api.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { ORDER_TITLES, toggled } from './orders.ts';

  type Realtime = NonNullable<Settings['shim']['realtime']>;

  let { session }: { session: OpenSession } = $props();

  const { realtime, orders, staticOrders, coils } = $derived(session.settings.shim);
  const result = $derived(session.view.results.shim?.realtime);
  const following = $derived((realtime?.orders ?? orders).filter((order) => !staticOrders.includes(order)));

  function change(part: Partial<Realtime>): void {
    session.change('shim', { realtime: { offsetMs: 0, timing: 'slice-middle', ...realtime, ...part } });
  }

  async function chooseLog(files: File[]): Promise<void> {
    const chosen = await Promise.all(files.map(api.attach));
    // Of inherited sidecars, the one with the most entities in its name wins, so it goes last.
    const sidecars = chosen
      .filter(({ name }) => /\.json$/i.test(name))
      .sort((a, b) => a.name.length - b.name.length);
    const logs = chosen.filter((file) => !sidecars.includes(file));
    if (logs.length !== 1) throw new Error('Choose one log, with its JSON sidecar if it has one.');
    change({ log: { ...logs[0], sidecars: sidecars.length > 0 ? sidecars : undefined } });
  }

  function follow(order: number): void {
    session.change('shim', {
      staticOrders: staticOrders.filter((other) => other !== order),
      realtime: realtime && { ...realtime, orders: toggled(following, order) },
      offChannels: [],
      offChannelValues: undefined,
    });
  }
</script>

<Segments
  label="The field map is a time series. Shim:"
  value={realtime ? 'realtime' : 'static'}
  options={[
    ['static', 'Its mean'],
    ['realtime', 'In real time'],
  ]}
  onchange={(mode) => (mode === 'realtime' ? change({}) : session.change('shim', { realtime: undefined }))}
/>
{#if realtime}
  <details {@attach unfoldIf(!result || /log/.test(session.failure?.message ?? ''))}>
    <summary>Breathing</summary>
    <div class="stack">
      <p class="log">{realtime.log?.name ?? result?.logName ?? 'No log was imported.'}</p>
      <FileButton
        label="Choose a respiratory log…"
        accept=".resp,.gz,.tsv,.json"
        multiple
        onchoose={(files) => session.attempt(() => chooseLog(files))}
      />
      <p class="hint">A Siemens .resp file, or a BIDS _physio.tsv.gz together with its JSON.</p>
      <Checkbox
        label="Detect the offset automatically"
        checked={realtime.offsetMs === 'auto'}
        onchange={(isAuto) => change({ offsetMs: isAuto ? 'auto' : (result?.offsetMs ?? 0) })}
      />
      <NumberField
        label="Clock offset"
        unit="ms"
        value={realtime.offsetMs === 'auto' ? (result?.offsetMs ?? 0) : realtime.offsetMs}
        only="whole"
        usual={[-10_000, 10_000]}
        step={10}
        onchange={(offsetMs) => change({ offsetMs })}
      />
      <fieldset class="field">
        <legend>Follow the breath with</legend>
        {#each ORDER_TITLES as title, order (order)}
          <Checkbox label="{title} term" checked={following.includes(order)} onchange={() => follow(order)} />
        {/each}
      </fieldset>
      {#each coils as coil, index (index)}
        <Select
          label="Use {coil.profiles.name} for"
          value={coil.terms}
          options={[
            ['both', 'Both terms'],
            ['static', 'The static term'],
            ['respiratory', 'The respiratory term'],
          ]}
          onchange={(terms) =>
            session.change('shim', {
              coils: coils.with(index, { ...coil, terms }),
              offChannels: [],
              offChannelValues: undefined,
            })}
        />
      {/each}
    </div>
  </details>
{/if}

<style>
  .log {
    overflow-wrap: anywhere;
  }
</style>
