<!-- @component A folder's path: typed or, on the desktop, chosen in a dialog. -->
<script lang="ts">
  import type { AppInfo } from '../../electron/contract/index.ts';
  import { settingsApi } from '../state/settings-api.ts';
  import TextField from './TextField.svelte';

  interface Props {
    info: AppInfo;
    label: string;
    value: string | undefined;
    placeholder?: string;
    onchange: (folder: string) => void;
  }

  let { info, onchange, ...field }: Props = $props();

  async function choose(): Promise<void> {
    const folder = await settingsApi.askForFolder();
    if (folder !== null) onchange(folder);
  }
</script>

<div class="row">
  <TextField {...field} onchange={(path) => onchange(path.replace(/^"(.*)"$/, '$1'))} />
  {#if info.hasNativeDialogs}<button aria-label="Choose: {field.label}" onclick={choose}>Choose…</button>{/if}
</div>

<style>
  div {
    align-items: end;
  }
  div > :global(label) {
    flex: 1;
  }
</style>
