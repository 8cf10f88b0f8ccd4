<script lang="ts">
  import type {
    AppInfo,
    InboxSettings,
    Preferences,
    ReceiverSettings,
  } from '../../electron/contract/index.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import FolderField from '../controls/FolderField.svelte';
  import Callout from '../controls/Callout.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import TextField from '../controls/TextField.svelte';
  import InboxStatus from '../inbox/InboxStatus.svelte';
  import type { Activity } from '../state/activity.svelte.ts';
  import ReceivedFiles from './ReceivedFiles.svelte';

  interface Props {
    info: AppInfo;
    activity: Activity;
    save: (change: (now: Preferences) => Partial<Preferences>) => void;
  }

  let { info, activity, save }: Props = $props();

  const { folder, settleS, receiver } = $derived(info.preferences.inbox);

  const set = (change: Partial<InboxSettings>): void =>
    save(({ inbox }) => ({ inbox: { ...inbox, ...change } }));
  const setReceiver = (change: Partial<ReceiverSettings>): void =>
    save(({ inbox }) => ({ inbox: { ...inbox, receiver: { ...inbox.receiver, ...change } } }));
</script>

<section class="stack">
  <h2>Inbox</h2>
  <FolderField
    {info}
    label="Watch this folder"
    value={folder}
    placeholder="Where the scanner exports to"
    onchange={(path) => set({ folder: path })}
  />
  {#if folder}
    <NumberField
      label="Wait after the last file arrives"
      unit="s"
      value={settleS}
      min={1}
      max={120}
      onchange={(seconds) => set({ settleS: seconds })}
    />
  {/if}
  <Checkbox
    label="Receive DICOM over the network"
    checked={receiver.isOn}
    onchange={(isOn) => setReceiver({ isOn })}
  />
  {#if receiver.isOn}
    <div class="row even">
      <TextField
        label="Our AE title"
        value={receiver.aeTitle}
        onchange={(aeTitle) => setReceiver({ aeTitle })}
      />
      <TextField
        label="Our IP address"
        value={receiver.address}
        onchange={(address) => setReceiver({ address })}
      />
      <NumberField
        label="Port"
        value={receiver.port}
        min={1}
        max={65535}
        only="whole"
        onchange={(port) => setReceiver({ port })}
      />
    </div>
    <TextField
      label="Accepted senders"
      value={receiver.senders.join(', ')}
      placeholder="AE titles, such as PRISMA, or PRISMA@192.168.2.1"
      onchange={(list) => setReceiver({ senders: list.split(/[,;]/).filter((entry) => entry.trim()) })}
    />
    {#if /^(127\.|::1$)/.test(receiver.address)}
      <p class="hint">
        Only this computer can reach {receiver.address}. For a scanner, give this computer's address on the
        scanner's network.
      </p>
    {:else}
      <Callout>
        Other computers can reach the receiver, and DICOM is not encrypted. Use it only on the scanner's own
        network.
      </Callout>
    {/if}
  {/if}
  <ReceivedFiles {receiver} {activity} onchange={(capGb) => setReceiver({ capGb })} />
  <Checkbox
    label="On the home screen, shim a new field map without a click"
    checked={info.preferences.opensArrivals}
    onchange={(opensArrivals) => save(() => ({ opensArrivals }))}
  />
  <InboxStatus />
</section>
