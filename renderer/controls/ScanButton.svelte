<!-- @component Asks for a folder or a zip of scans: by the desktop's dialog, or else by the browser's. -->
<script lang="ts">
  import type { AppInfo } from '../../electron/contract/index.ts';
  import { pickedFolder, type PickedScans } from '../state/folders.ts';
  import FileButton from './FileButton.svelte';

  interface Props {
    info: AppInfo;
    label: string;
    zip?: boolean;
    class?: string;
    disabled: boolean;
    onchoose: (scans: PickedScans) => void;
  }

  let { info, label, zip = false, class: look, disabled, onchoose }: Props = $props();
</script>

{#if info.hasNativeDialogs}
  <button class={look} {disabled} onclick={() => onchoose({ kind: 'dialog', zip })}>{label}</button>
{:else}
  <FileButton
    {label}
    class={look}
    folder={!zip}
    accept={zip ? '.zip,.tar,.gz,.tgz' : undefined}
    {disabled}
    onchoose={(files) => onchoose(pickedFolder(files))}
  />
{/if}
