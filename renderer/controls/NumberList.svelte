<!-- @component A few numbers in one box, each read and judged as in a `NumberField`. -->
<script lang="ts">
  import type { Rules } from '../numbers/judge.ts';
  import { readList } from '../numbers/read-list.ts';
  import NumberBox from './NumberBox.svelte';

  interface Props extends Rules {
    label: string;
    values?: readonly number[];
    /** What it means that the list is empty. Without it, the list must not be. */
    placeholder?: string;
    onchange: (values?: number[]) => void;
  }

  let { label, values = [], placeholder, onchange, ...rules }: Props = $props();
</script>

<NumberBox
  {label}
  {values}
  {rules}
  {placeholder}
  read={(text) => readList(text, { unit: rules.unit, shown: values, isWhole: rules.only !== undefined })}
  onchange={(taken) => onchange(taken.length > 0 ? [...taken] : undefined)}
/>
