<script lang="ts">
  interface Props {
    label: string;
    accept?: string;
    /** Choose a whole folder. */
    folder?: boolean;
    multiple?: boolean;
    class?: string;
    disabled?: boolean;
    onchoose: (files: File[]) => void;
  }

  let { label, accept, folder = false, multiple = false, class: look, disabled, onchoose }: Props = $props();
  let input: HTMLInputElement;

  function chosen(): void {
    const files = [...(input.files ?? [])];
    // Cleared, so that choosing the same file again counts as a change.
    input.value = '';
    if (folder || files.length > 0) onchoose(files);
  }
</script>

<button class={look} {disabled} onclick={() => input.click()}>{label}</button>
<input bind:this={input} type="file" hidden {accept} {multiple} webkitdirectory={folder} onchange={chosen} />
