<script lang="ts">
  import type { CoilProfile, Library } from '../../electron/contract/index.ts';
  import NumberCell from '../controls/NumberCell.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import NumberList from '../controls/NumberList.svelte';
  import Select from '../controls/Select.svelte';
  import TextField from '../controls/TextField.svelte';

  let { library, profile = $bindable() }: { library: Library; profile: CoilProfile } = $props();

  const { mounting, limits } = $derived(profile);

  function change(part: Partial<CoilProfile>): void {
    profile = { ...profile, ...part };
  }
</script>

<div class="row even">
  <TextField label="Name" value={profile.name} onchange={(name) => change({ name })} />
  <TextField label="Unit" value={profile.unit} onchange={(unit) => change({ unit: unit || 'A' })} />
  <NumberList
    label="Limit on the sum"
    values={profile.totalLimit === undefined ? undefined : [profile.totalLimit]}
    placeholder="none"
    count={1}
    onchange={(values) => change({ totalLimit: values?.[0] })}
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
      label="Table position of its profiles (mm)"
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
        <NumberCell
          label="Minimum of ch{c}"
          value={min}
          onchange={(value) => change({ limits: limits.with(c, [value, max]) })}
        />
        <NumberCell
          label="Maximum of ch{c}"
          value={max}
          onchange={(value) => change({ limits: limits.with(c, [min, value]) })}
        />
      </div>
    {/each}
    <button onclick={() => change({ limits: limits.map(() => limits[0]) })}>Give all those of ch0</button>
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
