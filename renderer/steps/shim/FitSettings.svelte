<script lang="ts">
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import type { OpenSession } from '../../state/session.svelte.ts';

  let { session }: { session: OpenSession } = $props();

  const settings = $derived(session.settings.shim);
  const loss = $derived(settings.signalLoss ?? { throughSlice: 0, inPlane: 0 });

  function setLoss(change: Partial<typeof loss>): void {
    const next = { ...loss, ...change };
    session.change('shim', { signalLoss: next.throughSlice + next.inPlane > 0 ? next : undefined });
  }
</script>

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
      ]}
      onchange={(criterion) => session.change('shim', { criterion })}
    />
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
