<script lang="ts">
  import type { Settings } from '../../electron/contract/index.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import NumberList from '../controls/NumberList.svelte';
  import Select from '../controls/Select.svelte';
  import Slider from '../controls/Slider.svelte';
  import { unfoldIf } from '../controls/unfold.ts';
  import type { OpenSession } from '../state/session.svelte.ts';

  let { session }: { session: OpenSession } = $props();

  const POSITIONS = [
    ['HFS', 'Head first, supine'],
    ['HFP', 'Head first, prone'],
    ['HFDR', 'Head first, on the right side'],
    ['HFDL', 'Head first, on the left side'],
    ['FFS', 'Feet first, supine'],
    ['FFP', 'Feet first, prone'],
    ['FFDR', 'Feet first, on the right side'],
    ['FFDL', 'Feet first, on the left side'],
  ] as const;

  const MAP_UNITS = ['Hz', 'rad/s', 'T', 'mT', 'G'] as const;

  const settings = $derived(session.settings.fieldMap);
  const change = (part: Partial<Settings['fieldMap']>): void => session.change('fieldMap', part);
  const lacksPosition = $derived(
    session.view.results.fieldMap !== undefined && !session.view.results.fieldMap.sidecar.PatientPosition,
  );

  const source = $derived.by(() => {
    const maps = session.view.results.import?.fieldMaps ?? [];
    const { series } = settings;
    return maps.find(({ seriesIds }) => series === undefined || seriesIds.includes(series))?.phases.at(0);
  });
  const isUnitAssumed = $derived(session.view.notices.some(({ code }) => code === 'map-unit-assumed'));

  const scanKey = $derived(session.view.results.fieldMap?.scanKey);
  const added = $derived((settings.addedWraps ?? []).filter((one) => (one.scanKey ?? scanKey) === scanKey));
  const regionWraps = $derived(added.filter(({ atMm }) => atMm));
  const wholeWraps = $derived(
    added.reduce<number | null>((total, { count, atMm }) => (atMm ? total : (total ?? 0) + count), null),
  );

  function addWraps(count: number | null): void {
    const addedWraps = [...regionWraps, ...(count === null ? [] : [{ count, scanKey }])];
    change({ addedWraps: addedWraps.length > 0 ? addedWraps : undefined });
  }

  const problem = $derived(session.failure?.message ?? '');
</script>

<details
  {@attach unfoldIf(lacksPosition || isUnitAssumed || added.length > 0 || /echo|phase|unit/i.test(problem))}
>
  <summary>Correct the scan's details</summary>
  <div class="stack">
    <NumberList
      label="Echo times"
      unit="ms"
      min={0}
      usual={[0.1, 100]}
      placeholder="As in the files"
      values={settings.echoTimesS?.map((timeS) => +(1000 * timeS).toPrecision(9))}
      onchange={(timesMs) => change({ echoTimesS: timesMs?.map((timeMs) => timeMs / 1000) })}
    />
    {#if source?.role === 'fieldMap'}
      <Select
        label="Unit of the map"
        value={settings.mapUnit ?? 'auto'}
        options={[
          ['auto', isUnitAssumed ? 'Not in the files: choose one' : 'As in the files'],
          ...MAP_UNITS.map((unit) => [unit, unit] as const),
        ]}
        onchange={(unit) => change({ mapUnit: unit === 'auto' ? undefined : unit })}
      />
    {:else}
      <NumberList
        label="Phase values for −π and π"
        placeholder="Detected"
        count={2}
        values={settings.phaseRange}
        onchange={(ends) => change({ phaseRange: ends && [Math.min(...ends), Math.max(...ends)] })}
      />
    {/if}
    <Checkbox
      label="Invert the sign of the field"
      checked={settings.invertSign}
      onchange={(invertSign) => change({ invertSign })}
    />
    <NumberField
      label="Whole wraps to add"
      optional
      step={1}
      min={-20}
      max={20}
      only="whole"
      value={wholeWraps}
      onchange={addWraps}
    />
    {#if regionWraps.length > 0}
      <button onclick={() => change({ addedWraps: added.filter(({ atMm }) => !atMm) })}>
        Undo the wraps added to separate regions
      </button>
    {/if}
    <Select
      label="Patient position"
      value={settings.patientPosition ?? 'auto'}
      options={[['auto', lacksPosition ? 'Not in the files: choose one' : 'As in the files'], ...POSITIONS]}
      onchange={(position) => change({ patientPosition: position === 'auto' ? undefined : position })}
    />
  </div>
</details>

<details {@attach unfoldIf(/threshold|unwrapper|bipolar/.test(problem))}>
  <summary>Advanced</summary>
  <div class="stack">
    <Checkbox
      label="Set the threshold from the noise"
      checked={settings.threshold === undefined}
      onchange={(isAutomatic) => change({ threshold: isAutomatic ? undefined : 0.05 })}
    />
    {#if settings.threshold !== undefined}
      <Slider
        label="Signal threshold"
        unit="%"
        min={0}
        max={50}
        value={Math.round(100 * settings.threshold)}
        onchange={(percent) => change({ threshold: percent / 100 })}
      />
    {/if}
    <p class="hint">
      Darker voxels are not measured. They show without colour, and no shim is fitted to them.
    </p>
    <Checkbox
      label="Shim to unreliable voxels too"
      checked={settings.keepUnreliable}
      onchange={(keepUnreliable) => change({ keepUnreliable })}
    />
    <Select
      label="Unwrapper"
      value={settings.unwrapper}
      options={[
        ['builtin', 'By coherence and magnitude'],
        ['skimage', 'By reliability (skimage)'],
        ['prelude', "FSL's prelude, if installed"],
      ]}
      onchange={(unwrapper) => change({ unwrapper })}
    />
    <Checkbox label="Slice by slice" checked={settings.bySlice} onchange={(bySlice) => change({ bySlice })} />
    <Select
      label="Readout"
      value={settings.readout}
      options={[
        ['auto', 'Detect automatically (4+ echoes)'],
        ['monopolar', 'Monopolar'],
        ['bipolar', 'Bipolar'],
      ]}
      onchange={(readout) => change({ readout })}
    />
    <Select
      label="Water and fat"
      value={settings.fat ?? 'auto'}
      options={[
        ['auto', 'Separate if needed (3+ echoes)'],
        ['separate', 'Always separate'],
        ['ignore', 'Take fat for field'],
      ]}
      onchange={(fat) => change({ fat })}
    />
    <NumberField
      label="Smoothing σ"
      unit="voxels"
      step={0.5}
      usual={[0, 10]}
      value={settings.sigmaVoxels}
      min={0}
      max={50}
      onchange={(sigmaVoxels) => change({ sigmaVoxels })}
    />
  </div>
</details>
