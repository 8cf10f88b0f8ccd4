<script lang="ts" generics="Value extends string">
  interface Props {
    label: string;
    value: Value;
    /** Each value with its title. */
    options: readonly (readonly [Value, string])[];
    onchange: (value: Value) => void;
  }

  let { label, value, options, onchange }: Props = $props();
  const id = $props.id();
</script>

<div class="field">
  <label class="muted" for={id}>{label}</label>
  <select {id} {value} onchange={({ currentTarget }) => onchange(options[currentTarget.selectedIndex][0])}>
    {#each options as [option, title] (option)}
      <option value={option}>{title}</option>
    {/each}
  </select>
</div>
