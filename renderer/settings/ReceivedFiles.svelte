<!-- @component How much the receiver may keep, how much it has, and a way to delete that. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import type { Received, ReceiverSettings } from '../../electron/contract/index.ts';
  import Modal from '../controls/Modal.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import { sizeInWords } from '../home/session-text.ts';
  import type { Activity } from '../state/activity.svelte.ts';
  import { settingsApi } from '../state/settings-api.ts';

  interface Props {
    receiver: ReceiverSettings;
    activity: Activity;
    onchange: (capGb: number) => void;
  }

  const POLL_MS = 2000;

  let { receiver, activity, onchange }: Props = $props();

  let received = $state.raw<Received>();
  let isAsking = $state(false);

  onMount(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isShown = true;
    const count = async (): Promise<void> => {
      received = await settingsApi.received().catch(() => received);
      if (isShown) timer = setTimeout(() => void count(), POLL_MS);
    };
    void count();
    return () => {
      isShown = false;
      clearTimeout(timer);
    };
  });

  async function clear(): Promise<void> {
    isAsking = false;
    await activity.run(async () => {
      received = await settingsApi.clearReceived();
      if (received.bytes > 0)
        throw new Error(
          'Some received files could not be deleted. Close any program that has them open, and try again.',
        );
    });
  }
</script>

{#if receiver.isOn}
  <NumberField
    label="Keep received files up to"
    unit="GB"
    value={receiver.capGb ?? received?.capGb}
    min={0.1}
    max={1000}
    {onchange}
  />
{/if}
{#if received && received.bytes > 0}
  <div class="row">
    <p class="hint">Received files take {sizeInWords(received.bytes)}, and are deleted after a day.</p>
    <button onclick={() => (isAsking = true)}>Delete received files</button>
  </div>
{/if}

{#if isAsking}
  <Modal title="Delete the received files?" onclose={() => (isAsking = false)}>
    <p>Sessions keep their own images. A field map that is still in the inbox must be sent again.</p>
    <div class="row even">
      <button onclick={() => (isAsking = false)}>Keep them</button>
      <button onclick={clear}>Delete</button>
    </div>
  </Modal>
{/if}

<style>
  p {
    flex: 1;
  }
</style>
