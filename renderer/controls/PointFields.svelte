<!-- @component Three numbers, side by side. -->
<script lang="ts">
  import type { Vec3 } from '../../electron/contract/index.ts';
  import { vec3 } from '../viewer/geometry.ts';
  import NumberField from './NumberField.svelte';

  interface Props {
    legend: string;
    labels: readonly string[];
    values: Vec3;
    min?: number;
    max?: number;
    unit?: string;
    onchange: (values: Vec3) => void;
  }

  let { legend, labels, values, min = -2000, max = 2000, unit = 'mm', onchange }: Props = $props();

  /** A number that was typed is shown in full. One that comes from dragging is rounded. */
  const typed = $state<number[]>([]);

  function change(axis: number, value: number): void {
    typed[axis] = value;
    onchange(vec3((n) => (n === axis ? value : values[n])));
  }
</script>

<fieldset>
  <legend>{legend} ({unit})</legend>
  <div class="row even">
    {#each labels as label, axis (label)}
      <NumberField
        {label}
        {unit}
        hidesUnit
        value={values[axis] === typed[axis] ? values[axis] : +values[axis].toFixed(1)}
        {min}
        {max}
        onchange={(value) => change(axis, value)}
      />
    {/each}
  </div>
</fieldset>
