<!-- @component An error outside the wizard's steps, in the app's words. -->
<script lang="ts">
  import Callout from '../controls/Callout.svelte';
  import { inAppWords } from './wording.ts';

  let { message }: { message: string } = $props();
</script>

<Callout kind="error">{inAppWords(message)}</Callout>
