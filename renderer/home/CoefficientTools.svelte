<!-- @component Adds and converts coefficient files that were written earlier. -->
<script lang="ts">
  import type { ConversionRequest } from '../../electron/contract/index.ts';
  import FileButton from '../controls/FileButton.svelte';
  import Problem from '../notices/Problem.svelte';
  import NumberList from '../controls/NumberList.svelte';
  import Select from '../controls/Select.svelte';
  import { messageOf } from '../format.ts';
  import { Activity } from '../state/activity.svelte.ts';
  import { api } from '../state/api.ts';
  import { download } from '../state/downloads.ts';
  import { holdBack } from '../state/unresolved.ts';

  const LAYOUTS = [
    ['slicewise', 'A row for each slice'],
    ['chronological', 'A row for each group, in time order'],
    ['volume', 'One row'],
  ] as const;

  const SYSTEMS = [
    ['shim-cs', 'X, Y, Z'],
    ['gradient-cs', 'Read, phase, slice'],
  ] as const;
  type System = (typeof SYSTEMS)[number][0];

  let fromSystem = $state<System>('shim-cs');
  let toSystem = $state<System>('shim-cs');
  let from = $state<ConversionRequest['from']>('slicewise');
  let to = $state<ConversionRequest['to']>('chronological');
  let added = $state.raw<number[]>([]);
  let removed = $state.raw<number[]>([]);
  let reverseSlices = $state(false);
  const saving = new Activity();
  let result = $state.raw<Promise<string>>();

  async function add(files: File[]): Promise<string> {
    if (files.length !== 2) throw new Error('Choose the two files together.');
    return api.addCoefficients(await api.attach(files[0]), await api.attach(files[1]));
  }

  async function convert(files: File[]): Promise<string> {
    const attachments = await Promise.all(files.map(api.attach));
    const [image, sidecar] = [/\.nii(\.gz)?$/i, /\.json$/i].map((pattern) =>
      attachments.find(({ name }) => pattern.test(name)),
    );
    const tables = attachments.filter((file) => file !== image && file !== sidecar);
    if (tables.length !== 1)
      throw new Error('Choose one coefficient file, with or without a target and its sidecar.');
    return api.convertCoefficients({
      table: tables[0],
      target: image && { image, sidecar },
      from,
      to,
      fromSystem,
      toSystem,
      addChannels: added,
      removeChannels: removed,
      reverseSlices: reverseSlices && to === 'custom-cl',
    });
  }
</script>

<div class="stack">
  <div class="row even">
    <Select label="From" value={from} options={LAYOUTS} onchange={(layout) => (from = layout)} />
    <Select
      label="To"
      value={to}
      options={[...LAYOUTS, ['custom-cl', 'GE custom-cl']]}
      onchange={(layout) => (to = layout)}
    />
  </div>
  <div class="row even">
    <Select
      label="First order given as"
      value={fromSystem}
      options={SYSTEMS}
      onchange={(system) => (fromSystem = system)}
    />
    <Select
      label="First order written as"
      value={toSystem}
      options={SYSTEMS}
      onchange={(system) => (toSystem = system)}
    />
  </div>
  {#if fromSystem !== toSystem}
    <p class="hint">
      The signs of read and phase are unverified for a target that has those two axes swapped.
    </p>
  {/if}
  <div class="row even">
    <NumberList
      label="Insert zero channels at (first is 0)"
      placeholder="none"
      values={added}
      min={0}
      only="whole"
      usual={[0, 255]}
      onchange={(channels) => (added = [...new Set(channels)])}
    />
    <NumberList
      label="Remove channels (first is 0)"
      placeholder="none"
      values={removed}
      min={0}
      only="whole"
      usual={[0, 255]}
      onchange={(channels) => (removed = [...new Set(channels)])}
    />
  </div>
  {#if to === 'custom-cl'}
    <label class="row"><input type="checkbox" bind:checked={reverseSlices} />Last slice first</label>
  {/if}
  <div class="row even" onclickcapture={holdBack}>
    <FileButton label="Convert a file…" multiple onchoose={(files) => (result = convert(files))} />
    <FileButton label="Add two files…" multiple onchoose={(files) => (result = add(files))} />
  </div>
  <p class="hint">
    Where a conversion needs the slices or their axes, choose the target's NIfTI and sidecar together with the
    file. These files carry no limits, so none is checked.
  </p>
  {#await result then text}
    {#if text}
      <pre>{text}</pre>
      <button class="primary" onclick={() => saving.run(() => download('shim_coefs.txt', new Blob([text])))}>
        Save shim_coefs.txt
      </button>
      {#if saving.problem}<Problem message={saving.problem} />{/if}
    {/if}
  {:catch error}
    <Problem message={messageOf(error)} />
  {/await}
</div>

<style>
  pre {
    max-height: 12rem;
    margin: 0;
    padding: 0.6rem;
    overflow: auto;
    background: var(--panel);
  }
</style>
