<script lang="ts">
  import type { AppInfo, Demo } from '../electron/contract/index.ts';
  import { dateAndTime, messageOf } from './format.ts';
  import HardwarePage from './hardware/HardwarePage.svelte';
  import { openGuideOnF1 } from './home/help.ts';
  import Home from './home/Home.svelte';
  import SettingsPage from './settings/SettingsPage.svelte';
  import { api } from './state/api.ts';
  import { inbox } from './state/inbox.svelte.ts';
  import { OpenSession } from './state/session.svelte.ts';
  import { holdBackLinks } from './state/unresolved.ts';
  import Wizard from './Wizard.svelte';

  let info = $state.raw<AppInfo>();
  let session = $state.raw<OpenSession>();
  /** Its undo history outlasts a visit to another page. */
  let lastSession: OpenSession | undefined;
  let hardware = $state.raw<{ sessionId?: string }>();
  let isSettings = $state(false);
  let problem = $state<string>();

  const hasInbox = $derived(Boolean(info?.preferences.inbox.folder || info?.preferences.inbox.receiver.isOn));
  $effect(() => inbox.watch(hasInbox));

  async function shimArrival(created: OpenSession, key: string, preset?: string): Promise<void> {
    await created.importScans({ kind: 'inbox', key });
    if (preset && !created.failure) await created.usePreset(decodeURIComponent(preset));
  }

  const DEMO_TITLES: Partial<Record<string, string>> = {
    breathing: 'Breathing demo',
    b1: 'B1+ demo',
    torso: 'Torso demo',
  };

  /**
   * The routes: `#/` for the list, `#/session/<id>`, `#/hardware[/<session id>]` and `#/settings`; and `#/new`,
   * `#/demo/<name>` and `#/inbox/<key>[/<preset>]`, which make a session.
   */
  async function follow(): Promise<void> {
    const [, route, id, preset] = location.hash.split('/');
    lastSession = session ?? lastSession;
    try {
      const latestInfo = await api.info();
      if (route === 'new' || route === 'demo' || route === 'inbox') {
        const created = new OpenSession(
          await api.createSession(
            `${route === 'demo' ? (DEMO_TITLES[id] ?? 'Demo') : 'Shim'} ${dateAndTime(new Date())}`,
          ),
        );
        history.replaceState(null, '', `#/session/${created.view.id}`);
        if (route === 'demo') void created.importScans({ kind: 'demo', name: id as Demo | undefined });
        if (route === 'inbox') void shimArrival(created, id, preset);
        session = created;
      } else {
        session = route === 'session' ? new OpenSession(await api.session(id), lastSession) : undefined;
        session?.refresh();
      }
      hardware = route === 'hardware' ? { sessionId: id } : undefined;
      isSettings = route === 'settings';
      [info, problem] = [latestInfo, undefined];
    } catch (error) {
      [session, hardware, isSettings, problem] = [undefined, undefined, false, messageOf(error)];
    }
  }

  void follow();
</script>

<!-- A file dropped beside the drop zone would otherwise replace the page. -->
<svelte:window
  onhashchange={follow}
  onclickcapture={holdBackLinks}
  onkeydowncapture={openGuideOnF1}
  ondragover={(event) => event.preventDefault()}
  ondrop={(event) => event.preventDefault()}
/>

{#if session && info}
  {#key session}
    <Wizard {session} {info} />
  {/key}
{:else if hardware && info}
  {#key hardware}<HardwarePage {info} {...hardware} />{/key}
{:else if isSettings && info}
  <SettingsPage bind:info />
{:else if info || problem}
  <Home {info} {hasInbox} {problem} />
{/if}
