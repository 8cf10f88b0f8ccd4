<script lang="ts">
  import { onMount } from 'svelte';
  import type { CoilFiles, CoilProfile, Settings } from '../../../electron/contract/index.ts';
  import FileButton from '../../controls/FileButton.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import { attachCoil, hardware } from '../../state/hardware-api.ts';
  import { unfoldIf } from '../../controls/unfold.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';
  import { ORDER_TITLES, SHIM_AXES, toggled } from './orders.ts';

  let { session }: { session: OpenSession } = $props();

  const GRADIENTS = new Map([
    ['X', 'Read'],
    ['Y', 'Phase'],
    ['Z', 'Slice'],
  ]);

  const settings = $derived(session.settings.shim);
  const scanner = $derived(session.view.results.fieldMap?.scanner);
  const isSliceWise = $derived(settings.slices !== 'volume');
  const channels = $derived(
    session.view.results.shim?.coils.flatMap((coil) =>
      coil.channels.map(({ name, order }) => ({
        name: (order === 1 && settings.coordinateSystem === 'gradient-cs' && GRADIENTS.get(name)) || name,
        coil: coil.name,
      })),
    ) ?? [],
  );

  // Not an await block, whose value Svelte keeps for good: a coil's wires are too large for that.
  let library = $state.raw<readonly { profile: CoilProfile }[]>([]);
  onMount(() => void session.attempt(async () => void ({ coils: library } = await hardware.library())));

  /** Channels are switched off by their place in the list, which changes with the hardware. */
  function setHardware(change: Partial<Settings['shim']>): void {
    session.change('shim', { ...change, offChannels: [], held: undefined, offChannelValues: undefined });
  }

  /** @param scanKey of the scan that the values in use in its file belong to */
  function addCoil({ profiles, constraints }: CoilFiles, scanKey?: string): void {
    setHardware({
      coils: [
        ...settings.coils,
        { profiles, constraints: { ...constraints, scanKey }, isStatic: false, terms: 'both' },
      ],
    });
  }
</script>

{#snippet switching(title: string, isStatic: boolean, toggle: () => void)}
  <select aria-label="{title} switching" value={String(isStatic)} onchange={toggle}>
    <option value="false">Per slice</option>
    <option value="true">Static</option>
  </select>
{/snippet}

<fieldset class="field">
  <legend>Shim with</legend>
  {#each ORDER_TITLES as title, order (order)}
    <div class="row source">
      <label class="row">
        <input
          type="checkbox"
          checked={settings.orders.includes(order)}
          onchange={() => setHardware({ orders: toggled(settings.orders, order) })}
        />{title}
      </label>
      {#if isSliceWise && settings.orders.includes(order)}
        {@render switching(title, settings.staticOrders.includes(order), () =>
          session.change('shim', { staticOrders: toggled(settings.staticOrders, order) }),
        )}
      {/if}
    </div>
  {/each}
  {#each settings.coils as coil, index (index)}
    <div class="row source">
      <span title={coil.profiles.name}>{coil.profiles.name}</span>
      {#if isSliceWise}
        {@render switching(coil.profiles.name, coil.isStatic, () =>
          session.change('shim', {
            coils: settings.coils.with(index, { ...coil, isStatic: !coil.isStatic }),
          }),
        )}
      {/if}
      <button
        aria-label="Remove {coil.profiles.name}"
        onclick={() => setHardware({ coils: settings.coils.toSpliced(index, 1) })}
      >
        ×
      </button>
    </div>
  {/each}
</fieldset>

<details {@attach unfoldIf(/shim basis/.test(session.failure?.message ?? ''))}>
  <summary>Coils and limits</summary>
  <div class="stack">
    <a href="#/hardware/{session.view.id}">
      {scanner ? `Profile of ${scanner.id.replaceAll('_', ' ')}` : 'Add this scanner to the library'}
    </a>
    <select
      aria-label="Add a coil from the library"
      onchange={({ currentTarget }) => {
        const { profile } = library[currentTarget.selectedIndex - 1];
        currentTarget.selectedIndex = 0;
        void session.attempt(async () => addCoil(await hardware.coilFiles(profile)));
      }}
    >
      <option>Add a coil from the library…</option>
      {#each library as { profile } (profile.name)}<option>{profile.name}</option>{/each}
    </select>
    <FileButton
      label="Add a custom coil…"
      accept=".nii,.gz,.json"
      multiple
      onchoose={(files) => session.attempt(async () => addCoil(await attachCoil(files), session.scanKey))}
    />
    <p class="hint">Choose its profiles (NIfTI) and its constraints (JSON) together.</p>
    {#if settings.scannerConstraints}
      <div class="row source">
        <span>{settings.scannerConstraints.name}</span>
        <button
          aria-label="Remove the scanner's limits"
          onclick={() => session.change('shim', { scannerConstraints: undefined })}
        >
          ×
        </button>
      </div>
    {:else}
      <FileButton
        label="Load the scanner's limits…"
        accept=".json"
        onchoose={([file]) =>
          session.attach(file, (scannerConstraints) =>
            session.change('shim', {
              scannerConstraints: { ...scannerConstraints, scanKey: session.scanKey },
            }),
          )}
      />
    {/if}
    <NumberField
      optional
      label="Table position"
      unit="mm"
      placeholder="As in the scan"
      min={-5000}
      max={5000}
      usual={[-500, 500]}
      value={session.ofThisScan(settings.table)?.positionMm[2]}
      onchange={(mm) =>
        session.change('shim', {
          table: mm === null ? undefined : { positionMm: [0, 0, mm], scanKey: session.scanKey },
        })}
    />
    <p class="hint">Head first, it is positive when the isocentre lies towards the feet from the landmark.</p>
    <Select
      label="Shim basis"
      value={settings.basis ?? 'auto'}
      options={[
        ['auto', "The scan's manufacturer"],
        ['Siemens', 'Siemens'],
        ['GE', 'GE'],
        ['Philips', 'Philips'],
        ['generic', 'Generic, in µT/mⁿ'],
      ]}
      onchange={(basis) => setHardware({ basis: basis === 'auto' ? undefined : basis })}
    />
    {#if settings.basis === 'generic'}
      <Select
        label="X, Y and Z point"
        value={settings.shimAxes ?? 'RAS'}
        options={SHIM_AXES}
        onchange={(shimAxes) => session.change('shim', { shimAxes })}
      />
    {/if}
    {#if settings.orders.includes(1)}
      <Select
        label="Fit the first order along"
        value={settings.coordinateSystem ?? 'shim-cs'}
        options={[
          ['shim-cs', "The scanner's X, Y and Z"],
          ['gradient-cs', "The scan's read, phase and slice"],
        ]}
        onchange={(system) => setHardware({ coordinateSystem: system === 'shim-cs' ? undefined : system })}
      />
    {/if}
    {#if channels.length > 0}
      <fieldset>
        <legend>Channels to fit</legend>
        <div class="channels">
          {#each channels as { name, coil }, index (index)}
            <label class="row" title={coil}>
              <input
                type="checkbox"
                checked={!settings.offChannels.includes(index)}
                onchange={() =>
                  session.change('shim', {
                    offChannels: toggled(settings.offChannels, index),
                    offChannelValues: undefined,
                  })}
              />{name}
            </label>
          {/each}
        </div>
      </fieldset>
    {/if}
    {#if settings.offChannelValues}
      <div class="row source">
        <span>{settings.offChannelValues.name}</span>
        <button
          aria-label="Remove the fixed values"
          onclick={() => session.change('shim', { offChannelValues: undefined })}
        >
          ×
        </button>
      </div>
    {:else if settings.offChannels.length > 0}
      <FileButton
        label="Load fixed values for the others…"
        onchoose={([file]) =>
          session.attach(file, (offChannelValues) => session.change('shim', { offChannelValues }))}
      />
    {/if}
  </div>
</details>

<style>
  .source {
    min-height: 1.9rem;
  }
  .source > :first-child {
    flex: 1;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .source :is(select, button) {
    flex: none;
    padding-block: 0.15rem;
  }
  .channels {
    display: grid;
    grid-template-columns: repeat(3, 1fr);
    font-size: 0.87rem;
    white-space: nowrap;
  }
  .channels label {
    gap: 0.1rem;
  }
</style>
