<script lang="ts">
  import type { CoilProfile, Library } from '../../electron/contract/index.ts';
  import NumberField from '../controls/NumberField.svelte';
  import Select from '../controls/Select.svelte';
  import TextField from '../controls/TextField.svelte';
  import { holdBack } from '../state/unresolved.ts';

  let { library, profile = $bindable() }: { library: Library; profile: CoilProfile } = $props();

  const { mounting, limits } = $derived(profile);
  const isInAmperes = $derived(profile.unit === 'A');

  function change(part: Partial<CoilProfile>): void {
    profile = { ...profile, ...part };
  }
</script>

<div class="row even">
  <TextField label="Name" value={profile.name} onchange={(name) => change({ name })} />
  <TextField label="Unit" value={profile.unit} onchange={(unit) => change({ unit: unit || 'A' })} />
  <NumberField
    label="Total current limit"
    unit={profile.unit}
    optional
    value={profile.totalLimit}
    min={0}
    usual={isInAmperes ? [0, 500] : undefined}
    onchange={(limit) => change({ totalLimit: limit ?? undefined })}
  />
</div>
<div class="row even">
  <Select
    label="Fixed to"
    value={mounting?.fixedTo ?? ''}
    options={[
      ['', 'Not stated: never moved'],
      ['table', 'The table'],
      ['bore', 'The bore'],
    ]}
    onchange={(fixedTo) =>
      change({
        mounting: fixedTo === '' ? undefined : { position: 'HFS', tableMm: [0, 0, 0], ...mounting, fixedTo },
      })}
  />
  {#if mounting}
    <Select
      label="Patient position of its profiles"
      value={mounting.position}
      options={library.positions.map((code) => [code, code])}
      onchange={(position) => change({ mounting: { ...mounting, position } })}
    />
    <NumberField
      label="Table position of its profiles"
      unit="mm"
      usual={[-3000, 3000]}
      value={mounting.tableMm[2]}
      onchange={(mm) =>
        change({ mounting: { ...mounting, tableMm: [mounting.tableMm[0], mounting.tableMm[1], mm] } })}
    />
  {/if}
</div>
{#if mounting?.fixedTo === 'table'}
  <p class="hint">Landmark every patient at the same point of the coil as when it was mapped.</p>
{/if}
<fieldset>
  <legend>Minimum and maximum of each channel ({profile.unit})</legend>
  <div class="limits">
    {#each limits as [min, max], c (c)}
      <div class="row">
        <span>ch{c}</span>
        <NumberField
          compact
          optional
          unit={profile.unit}
          step={0.1}
          usual={isInAmperes ? [-50, 50] : undefined}
          label="Minimum of ch{c}"
          value={min}
          onchange={(value) => change({ limits: limits.with(c, [value, max]) })}
        />
        <NumberField
          compact
          optional
          unit={profile.unit}
          step={0.1}
          usual={isInAmperes ? [-50, 50] : undefined}
          label="Maximum of ch{c}"
          value={max}
          onchange={(value) => change({ limits: limits.with(c, [min, value]) })}
        />
      </div>
    {/each}
    <button onclickcapture={holdBack} onclick={() => change({ limits: limits.map(() => limits[0]) })}>
      Copy ch0 to all
    </button>
  </div>
</fieldset>
<TextField
  label="Note, shown with every result"
  value={profile.note}
  onchange={(note) => change({ note: note || undefined })}
/>

<style>
  .limits {
    display: grid;
    grid-template-columns: repeat(5, minmax(0, 1fr));
    align-items: start;
    gap: 0.25rem 1rem;
  }
  .limits .row {
    gap: 0.25rem;
  }
  span {
    min-width: 2.4rem;
  }
  button {
    padding: 0.2rem;
  }
</style>
