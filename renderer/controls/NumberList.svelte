<!-- @component A few numbers in one box. Empty means that the files' own values are used. -->
<script lang="ts">
  interface Props {
    label: string;
    values?: readonly number[];
    placeholder: string;
    /** How many there must be, if that is fixed. */
    count?: number;
    onchange: (values?: number[]) => void;
  }

  let { label, values, placeholder, count, onchange }: Props = $props();

  /** With spaces or semicolons between the numbers, a comma inside one is a decimal comma. */
  function commit(input: HTMLInputElement): void {
    const text = input.value.trim().replaceAll('−', '-');
    const numbers = text
      .split(count === 1 || /[;\s]/.test(text) ? /\s*;\s*|,?\s+/ : ',')
      .map((field) => Number(field.replace(',', '.') || NaN));
    const isValid = numbers.every(Number.isFinite) && numbers.length === (count ?? numbers.length);
    input.setCustomValidity(
      isValid || text === ''
        ? ''
        : count === 1
          ? 'Give one number.'
          : `Give ${count ?? 'some'} numbers, with commas between them.`,
    );
    if (input.reportValidity()) onchange(text === '' ? undefined : numbers);
  }
</script>

<label class="field">
  <span>{label}</span>
  <input
    value={values?.join(', ') ?? ''}
    {placeholder}
    onchange={({ currentTarget }) => commit(currentTarget)}
  />
</label>
