<!-- @component Converts a study's DICOM into a BIDS folder. -->
<script lang="ts">
  import type { AppInfo } from '../../electron/contract/index.ts';
  import Callout from '../controls/Callout.svelte';
  import FolderField from '../controls/FolderField.svelte';
  import ScanButton from '../controls/ScanButton.svelte';
  import Problem from '../notices/Problem.svelte';
  import { inAppWords } from '../notices/wording.ts';
  import { Activity } from '../state/activity.svelte.ts';
  import { api } from '../state/api.ts';
  import { type PickedScans, upload } from '../state/folders.ts';

  let { info }: { info: AppInfo } = $props();

  const activity = new Activity();
  let subject = $state('');
  let folder = $state('');
  let report = $state.raw<Awaited<ReturnType<typeof api.dicomToBids>>>(null);

  function convert(scans: PickedScans): void {
    report = null;
    void activity.run(async () => {
      const source =
        'kind' in scans
          ? scans
          : ({
              kind: 'upload',
              id: await upload(scans, () => undefined, new AbortController().signal),
            } as const);
      report = await api.dicomToBids(source, subject.trim(), folder);
    });
  }
</script>

<div class="stack" aria-busy={activity.isBusy}>
  <div class="fields">
    <label class="field"><span>Subject</span><input placeholder="such as 01" bind:value={subject} /></label>
    <FolderField
      {info}
      label="BIDS folder, which must exist"
      value={folder}
      onchange={(chosen) => (folder = chosen)}
    />
  </div>
  <div class="row">
    <ScanButton
      {info}
      label="Choose the DICOM folder…"
      disabled={activity.isBusy || !folder || !subject}
      onchoose={convert}
    />
    <span class="hint">
      {activity.isBusy
        ? 'Converting…'
        : folder && subject
          ? ''
          : 'Name the subject and the BIDS folder first.'}
    </span>
  </div>
  {#if activity.problem}<Problem message={activity.problem} />{/if}
  {#if report}
    {#each report.faults as fault (fault)}<Problem message={fault} />{/each}
    <Callout kind="success">
      Images with a BIDS name: {report.named.length}.
      {#if report.unmatched.length > 0}Without one, in tmp_dcm2bids: {report.unmatched.length}.{/if}
    </Callout>
    <ul class="hint">
      {#each report.named as path (path)}<li>{path}</li>{/each}
    </ul>
    {#each report.notices as { message } (message)}<Callout>{inAppWords(message)}</Callout>{/each}
  {/if}
</div>

<style>
  .fields {
    display: grid;
    grid-template-columns: 10rem minmax(0, 1fr);
    gap: 0.5rem;
  }
  ul {
    margin: 0;
    overflow-wrap: anywhere;
  }
</style>
