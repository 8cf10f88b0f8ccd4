<script lang="ts">
  interface Props {
    label: string;
    value: string | undefined;
    placeholder?: string;
    onchange: (value: string) => void;
  }

  let { label, value, placeholder, onchange }: Props = $props();
</script>

<label class="field">
  <span>{label}</span>
  <input
    value={value ?? ''}
    {placeholder}
    onchange={({ currentTarget }) => onchange(currentTarget.value.trim())}
  />
</label>
