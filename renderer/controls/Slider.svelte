<script lang="ts">
  interface Props {
    label: string;
    unit: string;
    value: number;
    min: number;
    max: number;
    onchange: (value: number) => void;
  }

  let { label, unit, value, min, max, onchange }: Props = $props();

  let shown = $derived(value);
</script>

<label class="field">
  <span class="row">{label} <strong>{shown} {unit}</strong></span>
  <input type="range" {min} {max} bind:value={shown} onchange={() => onchange(shown)} />
</label>

<style>
  strong {
    margin-left: auto;
    color: var(--text);
  }
</style>
