<!-- @component The box behind `NumberField` and `NumberList`. Text that it does not take stays, with the reason. -->
<script lang="ts">
  import { judge, type Objection, type Rules, spoken, type Verdict } from '../numbers/judge.ts';
  import type { Reading } from '../numbers/read.ts';
  import { stepped } from '../numbers/step.ts';
  import { unresolved } from '../state/unresolved.ts';
  import NumberQuery from './NumberQuery.svelte';

  interface Props {
    label: string;
    values: readonly number[];
    rules: Rules;
    read: (text: string) => Reading[];
    /** What an empty box means. Without it, the box must not be empty. */
    placeholder?: string;
    /** Without it, the arrow keys do not step. */
    step?: number;
    compact?: boolean;
    hidesUnit?: boolean;
    onchange: (values: readonly number[]) => void;
  }

  let {
    label,
    values,
    rules,
    read,
    placeholder,
    step,
    compact = false,
    hidesUnit = false,
    onchange,
  }: Props = $props();

  const id = $props.id();
  let input: HTMLInputElement;
  /** Text that has not been taken. It outlives a change of the value from elsewhere. */
  let typed = $state<string>();
  let objection = $state.raw<Objection>();

  const { unit } = $derived(rules);
  const inUse = $derived(values.join(', '));
  /** Runs ahead of `inUse` while a change is being saved. */
  let shown = $derived(inUse);
  /** The unit, unless a heading or the label shows it. */
  const suffix = $derived(compact || hidesUnit ? undefined : unit);
  const name = $derived(unit && !compact && !label.includes(`(${unit}`) ? `${label} (${unit})` : label);

  $effect(() => objection && unresolved.add({ label, input }));

  function discard(): void {
    typed = objection = undefined;
  }

  function follow(verdict: Verdict): void {
    if (verdict.kind !== 'taken') return void (objection = verdict);
    const text = verdict.values.join(', ');
    const isNew = text !== shown || text !== inUse;
    discard();
    shown = text;
    if (isNew) onchange(verdict.values);
  }

  function commit(): void {
    if (typed === undefined || objection) return;
    if (typed.trim() === inUse && shown === inUse) discard();
    else if (typed.trim() !== '') follow(judge(read(typed), rules, values));
    else if (placeholder !== undefined) follow({ kind: 'taken', values: [] });
    else follow({ kind: 'refused', message: 'A number is needed here.', choices: [] });
  }

  function choose(choice: readonly number[]): void {
    input.focus();
    if (objection?.kind === 'unusual') follow({ kind: 'taken', values: choice });
    else follow(judge([{ values: choice }], rules, values));
  }

  function stepBy(by: number): void {
    const readings =
      objection?.kind === 'unusual' ? [{ values: objection.choices[0] }] : read(input.value.trim() || '0');
    if (readings.length !== 1) return commit();
    const value = stepped(readings[0].values[0], by, rules);
    typed = String(value);
    follow(judge([{ values: [value] }], rules, values));
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Enter') commit();
    else if (event.key === 'Escape' && typed !== undefined) discard();
    else if (event.key === 'ArrowUp' && step) stepBy(step);
    else if (event.key === 'ArrowDown' && step) stepBy(-step);
    else return;
    event.preventDefault();
  }
</script>

<div class="field number-field" class:compact>
  {#if !compact}<label class="muted" for={id}>{label}</label>{/if}
  <div class="box" style:--unit-length={suffix?.length}>
    <input
      bind:this={input}
      bind:value={() => typed ?? shown, (text) => ([typed, objection] = [text, undefined])}
      {id}
      class:with-unit={suffix}
      inputmode="decimal"
      autocomplete="off"
      spellcheck="false"
      aria-label={name}
      aria-invalid={objection !== undefined}
      aria-describedby={objection ? `${id}-query` : unit && compact ? `${id}-unit` : undefined}
      data-objection={objection?.kind}
      {placeholder}
      {onkeydown}
      onblur={commit}
    />
    {#if unit}<span id="{id}-unit" class="hint" hidden={!suffix} aria-hidden="true">{unit}</span>{/if}
  </div>
</div>
{#if objection}
  <NumberQuery
    id="{id}-query"
    {label}
    {objection}
    {unit}
    inUse={values.length > 0 ? spoken(values, unit) : `“${placeholder ?? 'none'}”`}
    onchoose={choose}
    onkeep={() => {
      discard();
      input.focus();
    }}
  />
{/if}

<style>
  .box {
    position: relative;
  }
  .box input {
    width: 100%;
  }
  .field .box .with-unit {
    padding-right: calc(0.9rem + var(--unit-length) * 0.55em);
  }
  span {
    position: absolute;
    top: 50%;
    right: 0.5rem;
    translate: 0 -50%;
    pointer-events: none;
  }
  .compact {
    flex: 1;
    min-width: 3.5rem;
    max-width: 8rem;
    margin-left: auto;
  }
  .compact .box input {
    padding: 0.2rem 0.45rem;
    text-align: right;
  }
  .box input[data-objection] {
    border-color: var(--caution);
    outline-color: var(--caution);
  }
  .box input[data-objection='refused'] {
    border-color: var(--danger);
    outline-color: var(--danger);
  }
</style>
