<script lang="ts">
  import FileButton from '../../controls/FileButton.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import type { OpenSession } from '../../state/session.svelte.ts';

  let { session }: { session: OpenSession } = $props();

  const settings = $derived(session.settings.shim);
  const line = $derived(session.view.results.shim?.line);
  const loss = $derived(settings.signalLoss ?? { throughSlice: 0, inPlane: 0 });

  function setLoss(change: Partial<typeof loss>): void {
    const next = { ...loss, ...change };
    session.change('shim', { signalLoss: next.throughSlice + next.inPlane > 0 ? next : undefined });
  }
</script>

<NumberField
  label="Protect the surroundings, at a cost of"
  unit="%"
  value={settings.protect?.percent ?? 0}
  min={0}
  max={1000}
  usual={[0, 100]}
  onchange={(percent) => session.change('shim', { protect: { ...settings.protect, percent } })}
/>
<details>
  <summary>Advanced</summary>
  <div class="stack">
    <Select
      label="Minimise"
      value={settings.criterion}
      options={[
        ['mse', 'Mean square (mse)'],
        ['rmse', 'Root mean square (rmse)'],
        ['mae', 'Mean absolute (mae)'],
        ['std', 'Standard deviation (std)'],
        ['ps_huber', 'Pseudo-Huber (ps_huber)'],
        ['signal_loss', "The target's signal loss"],
        ['band', 'Voxels beyond a band'],
      ]}
      onchange={(criterion) => session.change('shim', { criterion })}
    />
    {#if settings.criterion === 'band'}
      <NumberField
        label="Band, either side of 0"
        unit="Hz"
        value={settings.bandHz ?? 50}
        min={0.1}
        usual={[5, 500]}
        step={5}
        onchange={(bandHz) => session.change('shim', { bandHz })}
      />
    {/if}
    <Select
      label="Solve"
      value={settings.method === 'pseudo_inverse' ? 'pseudo_inverse' : 'least_squares'}
      options={[
        ['least_squares', 'Within the limits'],
        ['pseudo_inverse', 'Without limits, to compare'],
      ]}
      onchange={(method) => session.change('shim', { method })}
    />
    <NumberField
      label="Regularisation (λ)"
      value={settings.regularisation}
      min={0}
      usual={[0, 10]}
      step={0.1}
      onchange={(regularisation) => session.change('shim', { regularisation })}
    />
    {#if settings.slices !== 'volume'}
      <NumberField
        label="Step penalty"
        value={settings.stepPenalty ?? 0}
        min={0}
        usual={[0, 10]}
        step={0.01}
        onchange={(stepPenalty) => session.change('shim', { stepPenalty })}
      />
    {/if}
    <fieldset>
      <legend>Weight of signal loss</legend>
      <div class="row even">
        <NumberField
          label="Through slice"
          value={loss.throughSlice}
          min={0}
          usual={[0, 100]}
          step={0.01}
          onchange={(throughSlice) => setLoss({ throughSlice })}
        />
        <NumberField
          label="In plane"
          value={loss.inPlane}
          min={0}
          usual={[0, 100]}
          step={0.01}
          onchange={(inPlane) => setLoss({ inPlane })}
        />
      </div>
    </fieldset>
    <p class="hint">Try 0.01 with the mean square, or 10 with its root.</p>
    {#if line}
      <NumberField
        label="Natural line width"
        unit="Hz"
        value={settings.naturalWidthHz ?? line.naturalWidthHz}
        min={0.1}
        max={1000}
        usual={[0.5, 50]}
        step={0.5}
        onchange={(naturalWidthHz) => session.change('shim', { naturalWidthHz })}
      />
    {/if}
    {#if settings.protect?.percent}
      {@const { percent, mask } = settings.protect}
      {#if mask}
        <button onclick={() => session.change('shim', { protect: { percent } })}>
          Stop protecting {mask.name}
        </button>
      {:else}
        <FileButton
          label="Protect a mask of your own…"
          accept=".nii,.gz"
          onchoose={([file]) =>
            session.attach(file, (chosen) => session.change('shim', { protect: { percent, mask: chosen } }))}
        />
      {/if}
    {/if}
    <NumberField
      label="Dilation kernel"
      unit="voxels"
      value={settings.dilationKernel}
      min={3}
      max={99}
      only="odd"
      onchange={(dilationKernel) => session.change('shim', { dilationKernel })}
    />
  </div>
</details>
