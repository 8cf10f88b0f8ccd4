<script lang="ts">
  interface Props {
    label: string;
    value: number;
    min?: number;
    max?: number;
    step?: number | 'any';
    onchange: (value: number) => void;
  }

  let { label, value, min, max, step = 'any', onchange }: Props = $props();

  /** A value that is refused gives way to the one in force, so that the box never shows what is not used. */
  function commit(input: HTMLInputElement): void {
    if (input.checkValidity()) onchange(input.valueAsNumber);
    else input.value = String(value);
  }
</script>

<label class="field">
  <span>{label}</span>
  <input
    type="number"
    required
    {value}
    {min}
    {max}
    {step}
    onchange={({ currentTarget }) => commit(currentTarget)}
  />
</label>
