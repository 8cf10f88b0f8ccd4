<!-- @component The field for one number, in a form or in a table. See "Typing numbers" in docs/app.md. -->
<script lang="ts" generics="IsOptional extends boolean = false">
  import type { Rules } from '../numbers/judge.ts';
  import { readNumber } from '../numbers/read.ts';
  import NumberBox from './NumberBox.svelte';

  type Value = IsOptional extends true ? number | null : number;

  interface Props extends Omit<Rules, 'count'> {
    label: string;
    value: number | null | undefined;
    /** The field may be emptied, which gives `null`. */
    optional?: IsOptional;
    /** What it means that an optional field is empty. */
    placeholder?: string;
    /** What an arrow key adds or takes away. */
    step?: number;
    /** For a table, whose headings show the label and the unit. */
    compact?: boolean;
    /** The label or a legend shows the unit, so the box does not. */
    hidesUnit?: boolean;
    onchange: (value: Value) => void;
  }

  let {
    label,
    value,
    optional,
    placeholder = 'none',
    step,
    compact,
    hidesUnit,
    onchange,
    ...rules
  }: Props = $props();

  const values = $derived(value === null || value === undefined ? [] : [value]);
</script>

<NumberBox
  {label}
  {values}
  {compact}
  {hidesUnit}
  rules={{ ...rules, count: 1 }}
  read={(text) => readNumber(text, { unit: rules.unit, shown: values })}
  placeholder={optional ? placeholder : undefined}
  step={step ?? (rules.only === 'odd' ? 2 : 1)}
  onchange={(taken) => onchange((taken.at(0) ?? null) as Value)}
/>
