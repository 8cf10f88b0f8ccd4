<script lang="ts" generics="Value extends string">
  interface Props {
    label: string;
    value: Value;
    /** Each value with its title. */
    options: readonly (readonly [Value, string])[];
    onchange: (value: Value) => void;
  }

  let { label, value, options, onchange }: Props = $props();
  const name = $props.id();
</script>

<fieldset>
  <legend>{label}</legend>
  <div>
    {#each options as [option, title] (option)}
      <label>
        <input type="radio" {name} checked={option === value} onchange={() => onchange(option)} />{title}
      </label>
    {/each}
  </div>
</fieldset>

<style>
  div {
    display: flex;
    padding: 2px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--page);
  }
  label {
    position: relative;
    flex: 1 1 auto;
    padding: 0.35rem 0.4rem;
    border-radius: 4px;
    text-align: center;
  }
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    margin: 0;
    opacity: 0;
    cursor: pointer;
  }
  label:has(:checked) {
    background: var(--chosen);
    font-weight: 600;
  }
  label:has(:focus-visible) {
    outline: 2px solid var(--accent);
  }
</style>
