<script lang="ts">
  import NumberField from '../../controls/NumberField.svelte';
  import Segments from '../../controls/Segments.svelte';
  import Select from '../../controls/Select.svelte';
  import type { OpenSession } from '../../state/session.svelte.ts';

  let { session }: { session: OpenSession } = $props();

  const settings = $derived(session.settings.shim);
</script>

<Select
  label="Scan to shim for"
  value={settings.target ?? ''}
  options={[['', "The field map's own slices"], ...session.companions]}
  onchange={(id) => session.change('shim', { target: id || undefined })}
/>
<Segments
  label="One shim for"
  value={settings.slices === 'volume' ? 'volume' : 'auto'}
  options={[
    ['volume', 'The volume'],
    ['auto', 'Each slice'],
  ]}
  onchange={(slices) => session.change('shim', { slices })}
/>
{#if settings.slices !== 'volume'}
  <Select
    label="Slice order"
    value={settings.slices}
    options={[
      ['auto', "From the scan's slice times"],
      ['ascending', 'Ascending'],
      ['descending', 'Descending'],
      ['interleaved', 'Interleaved (Siemens)'],
    ]}
    onchange={(slices) => session.change('shim', { slices })}
  />
  {#if settings.slices !== 'auto'}
    <NumberField
      label="Multiband (SMS) factor"
      value={settings.sliceFactor}
      min={1}
      only="whole"
      usual={[1, 16]}
      onchange={(sliceFactor) => session.change('shim', { sliceFactor })}
    />
  {/if}
{/if}
