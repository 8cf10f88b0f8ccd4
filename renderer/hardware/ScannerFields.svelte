<script lang="ts">
  import type { Library, ScannerProfile } from '../../electron/contract/index.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import ConsolePaste from '../controls/ConsolePaste.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import Select from '../controls/Select.svelte';
  import TextField from '../controls/TextField.svelte';
  import { fixed } from '../format.ts';
  import { api } from '../state/api.ts';
  import { ORDER_TITLES, SHIM_AXES, toggled } from '../steps/shim/orders.ts';
  import { unitsPerCount, withLimits } from './scanner.ts';

  interface Props {
    library: Library;
    profile: ScannerProfile;
    /** `ShimSetting` of the scan that led here, to check the scale against the console. */
    counts?: readonly number[];
    /** That scan's own scales. */
    scales?: readonly (number | undefined)[];
  }

  let { library, profile = $bindable(), counts, scales }: Props = $props();

  const orders = $derived(profile.orders ?? [0, 1, 2, 3]);
  const all = $derived(library.channels[profile.vendor]);
  const switching = $derived(
    profile.switching ?? all.filter(({ order }) => order < 2).map(({ name }) => name),
  );
  const [, model, serial] = $derived(/^(.*?)(?:_([^_]*\d[^_]*))?$/.exec(profile.id) ?? []);
  const others = $derived(
    library.scanners
      .map((one) => one.profile)
      .filter(({ id, vendor }) => vendor === profile.vendor && id !== profile.id),
  );

  function change(part: Partial<ScannerProfile>): void {
    profile = { ...profile, ...part };
  }

  const rename = (...parts: (string | undefined)[]): void =>
    change({ id: parts.filter(Boolean).join('_').replaceAll(' ', '_') });

  /** An order's list with one entry changed, and the others filled in. */
  function withEntry<Entry>(
    list: readonly Entry[] | undefined,
    order: number,
    index: number,
    entry: Entry,
    blank: Entry,
  ): Entry[] {
    return all
      .filter((channel) => channel.order === order)
      .map((_, n) => (n === index ? entry : (list?.[n] ?? blank)));
  }

  function takeLimits(ranges: Partial<Record<string, readonly number[]>>): void {
    const limits = [0, 1, 2, 3].map((order) => {
      const peers = all.filter((channel) => channel.order === order);
      const own = profile.limits[order];
      return [
        order,
        peers.some(({ name }) => ranges[name])
          ? peers.map(({ name }, n) => ranges[name] ?? own?.[n] ?? [null, null])
          : own,
      ] as const;
    });
    profile = withLimits(profile, Object.fromEntries(limits));
  }

  function setRange(order: number, index: number, range: readonly (number | null)[]): void {
    change({
      limits: {
        ...profile.limits,
        [order]: withEntry(profile.limits[order], order, index, range, [null, null]),
      },
    });
  }
</script>

<div class="row even">
  <TextField label="Model" value={model?.replaceAll('_', ' ')} onchange={(text) => rename(text, serial)} />
  <TextField label="Serial number" value={serial} onchange={(text) => rename(model, text)} />
  <Select
    label="Vendor"
    value={profile.vendor}
    options={[
      ['Siemens', 'Siemens'],
      ['GE', 'GE'],
      ['Philips', 'Philips'],
      ['generic', 'Other, in µT/mⁿ'],
    ]}
    onchange={(vendor) =>
      change({
        vendor,
        limits: { ...profile.limits, 3: undefined },
        switching: undefined,
        calibration: undefined,
        proved: undefined,
        countScales: undefined,
      })}
  />
  {#if profile.vendor === 'generic'}
    <Select
      label="X, Y and Z point"
      value={profile.shimAxes ?? 'RAS'}
      options={SHIM_AXES}
      onchange={(shimAxes) => change({ proved: undefined, shimAxes })}
    />
  {/if}
  {#if profile.vendor === 'GE'}
    <NumberField
      optional
      label="Size of a count"
      unit="µT/m"
      placeholder="unknown"
      min={0.01}
      max={100}
      usual={[0.1, 3]}
      step={0.01}
      value={profile.microteslaPerCount}
      onchange={(size) => change({ proved: undefined, microteslaPerCount: size ?? undefined })}
    />
  {/if}
  <Select
    label="Phase, as the field rises"
    value={profile.invertsPhase === undefined ? '' : profile.invertsPhase ? 'falls' : 'grows'}
    options={[
      ['', profile.vendor === 'GE' ? 'Falls, as usual for GE' : 'Not checked'],
      ['grows', 'Grows'],
      ['falls', 'Falls'],
    ]}
    onchange={(way) => change({ proved: undefined, invertsPhase: way === '' ? undefined : way === 'falls' })}
  />
</div>
<div class="row orders">
  <span class="muted">It has</span>
  {#each ORDER_TITLES as title, order (order)}
    <Checkbox
      label={title}
      checked={orders.includes(order)}
      onchange={() => change({ orders: toggled(orders, order) })}
    />
  {/each}
  <ConsolePaste
    title="Paste the limits"
    hint={profile.vendor === 'Siemens'
      ? 'What AdjValidate -shim -info -mp prints.'
      : "In the console's units."}
    read={api.readLimits}
    ontake={takeLimits}
  />
  {#if others.length > 0}
    <select
      aria-label="Copy limits from"
      onchange={({ currentTarget }) => {
        profile = withLimits(profile, others[currentTarget.selectedIndex - 1].limits);
        currentTarget.selectedIndex = 0;
      }}
    >
      <option>Copy limits from…</option>
      {#each others as { id } (id)}<option>{id}</option>{/each}
    </select>
  {/if}
</div>

<table class="dense">
  <thead>
    <tr>
      <th>Channel</th><th>Unit</th><th class="number">Minimum</th><th class="number">Maximum</th>
      <th class="number">{profile.vendor === 'Siemens' ? 'DAC count at the limit' : ''}</th><th>
        Switches by slice
      </th>
      {#if counts}<th class="number">In use in the scan</th>{/if}
    </tr>
  </thead>
  <tbody>
    {#each all.filter(({ order }) => orders.includes(order)) as channel (channel.name)}
      {@const { name, order, unit } = channel}
      {@const index = all.filter((other) => other.order === order).indexOf(channel)}
      {@const [min = null, max = null] = profile.limits[order]?.[index] ?? []}
      {@const place = all.indexOf(channel) - 1}
      <tr>
        <th scope="row">{name}</th>
        <td>{unit}</td>
        <td class="number">
          <NumberField
            compact
            optional
            {unit}
            label="Minimum of {name}"
            value={min}
            onchange={(value) => setRange(order, index, [value, max])}
          />
        </td>
        <td class="number">
          <NumberField
            compact
            optional
            {unit}
            label="Maximum of {name}"
            value={max}
            onchange={(value) => setRange(order, index, [min ?? (order > 0 && value ? -value : null), value])}
          />
        </td>
        <td class="number">
          {#if profile.vendor === 'Siemens' && (order === 1 || order === 2)}
            <NumberField
              compact
              optional
              positive
              label="DAC count of {name}"
              placeholder="unknown"
              value={profile.dacAtLimit?.[order]?.[index]}
              onchange={(value) =>
                change({
                  dacAtLimit: {
                    ...profile.dacAtLimit,
                    [order]: withEntry(profile.dacAtLimit?.[order], order, index, value, null),
                  },
                })}
            />
          {/if}
        </td>
        <td>
          <input
            type="checkbox"
            aria-label="{name} switches by slice"
            checked={switching.includes(name)}
            onchange={() =>
              change({
                switching: switching.includes(name)
                  ? switching.filter((other) => other !== name)
                  : [...switching, name],
              })}
          />
        </td>
        {#if counts}
          {@const value = counts[place] * (unitsPerCount(profile, scales)[place] ?? NaN)}
          <td class="number">{Number.isNaN(value) ? '' : fixed(value, 2)}</td>
        {/if}
      </tr>
    {/each}
  </tbody>
</table>
{#each Object.entries(profile.proved ?? {}) as [position, names] (position)}
  {#if names?.length}<p class="hint">
      Proved on this scanner, for {position}: {names.join(', ')}.
      <button onclick={() => change({ proved: undefined })}>Forget</button>
    </p>{/if}
{/each}
{#if profile.vendor === 'Siemens'}
  <p class="hint">
    On the console, <code>AdjValidate -shim -info -mp</code> prints the limits and
    <code>AdjValidate -shim -info</code>
    their DAC counts. Those are needed only where the scan gives no scale.
    {#if counts}The last column should equal what <code>AdjValidate -shim -get -mp</code> printed during the scan.{/if}
  </p>
{/if}
<TextField
  label="Note, shown with every result"
  value={profile.note}
  onchange={(note) => change({ note: note || undefined })}
/>

<style>
  .orders {
    gap: 1rem;
  }
  .orders select {
    margin-left: auto;
  }
</style>
