<!-- @component A number in a table, or none. A comma may stand for the decimal point. -->
<script lang="ts">
  interface Props {
    label: string;
    value: number | null | undefined;
    placeholder?: string;
    onchange: (value: number | null) => void;
  }

  let { label, value, placeholder = 'none', onchange }: Props = $props();

  function commit(input: HTMLInputElement): void {
    const text = input.value.trim().replace('−', '-').replace(',', '.');
    if (text === '' || Number.isFinite(Number(text))) onchange(text === '' ? null : Number(text));
    else input.value = String(value ?? '');
  }
</script>

<input
  aria-label={label}
  inputmode="decimal"
  value={value ?? ''}
  {placeholder}
  onchange={({ currentTarget }) => commit(currentTarget)}
/>

<style>
  input:not([type]) {
    width: 100%;
    min-width: 3.5rem;
    max-width: 8rem;
    padding: 0.2rem 0.45rem;
    text-align: right;
  }
</style>
