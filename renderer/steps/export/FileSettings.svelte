<script lang="ts">
  import Checkbox from '../../controls/Checkbox.svelte';
  import Segments from '../../controls/Segments.svelte';
  import Select from '../../controls/Select.svelte';
  import { unfoldIf } from '../../controls/unfold.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';

  let { session }: { session: OpenSession } = $props();

  const TABLES = [
    ['slicewise-coil', 'By slice, one file'],
    ['slicewise-ch', 'By slice, a file per channel'],
    ['chronological-coil', 'In time order, one file'],
    ['chronological-ch', 'In time order, a file per channel'],
  ] as const;
  const SEQUENCES = [
    ['slicewise-hrd', 'Siemens table, by slice (hrd)'],
    ['chronological-hrd', 'Siemens table, in time order (hrd)'],
    ['gradient', 'Siemens gradient files'],
    ['custom-cl', 'GE custom-cl'],
  ] as const;

  const settings = $derived(session.settings.export);
  const timeSeries = $derived(
    (session.view.results.import?.series ?? [])
      .filter(({ images }) => (images.at(0)?.volumeCount ?? 0) > 1)
      .map(({ id, description }) => [id, `${id} · ${description}`] as const),
  );
</script>

<details {@attach unfoldIf(session.failure?.step === 'export')}>
  <summary>File format</summary>
  <div class="stack">
    {#if session.settings.shim.orders.length > 0}
      <Select
        label="Scanner"
        value={settings.scannerFormat}
        options={[...TABLES, ...SEQUENCES]}
        onchange={(scannerFormat) => session.change('export', { scannerFormat })}
      />
      <Segments
        label="The scanner's file holds"
        value={settings.values}
        options={[
          ['delta', 'Changes'],
          ['absolute', 'New values'],
        ]}
        onchange={(values) => session.change('export', { values })}
      />
    {/if}
    {#if session.settings.shim.coils.length > 0}
      <Select
        label="Custom coils"
        value={settings.coilFormat}
        options={TABLES}
        onchange={(coilFormat) => session.change('export', { coilFormat })}
      />
    {/if}
    {#if [settings.scannerFormat, settings.coilFormat].some((format) => /^chronological-c/.test(format))}
      <Segments
        label="Rest rows for fat saturation"
        value={settings.fatSaturation}
        options={[
          ['auto', 'As the scan'],
          ['yes', 'Yes'],
          ['no', 'No'],
        ]}
        onchange={(fatSaturation) => session.change('export', { fatSaturation })}
      />
    {/if}
    {#if settings.scannerFormat === 'custom-cl'}
      <Checkbox
        label="Last slice first"
        checked={settings.reverseSlices}
        onchange={(reverseSlices) => session.change('export', { reverseSlices })}
      />
    {/if}
    <Checkbox
      label="Add the predicted map as DICOM"
      checked={settings.dicom}
      onchange={(dicom) => session.change('export', { dicom })}
    />
    {#if timeSeries.length > 0}
      <Select
        label="Also list each slice's brightest volume in"
        value={settings.maxIntensitySeries ?? ''}
        options={[['', 'No series'], ...timeSeries]}
        onchange={(id) => session.change('export', { maxIntensitySeries: id || undefined })}
      />
    {/if}
  </div>
</details>
