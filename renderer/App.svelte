<script lang="ts">
  import type { AppInfo, Demo } from '../electron/api-types.ts';
  import { dateAndTime, messageOf } from './format.ts';
  import HardwarePage from './hardware/HardwarePage.svelte';
  import Home from './home/Home.svelte';
  import { api } from './state/api.ts';
  import { OpenSession } from './state/session.svelte.ts';
  import Wizard from './Wizard.svelte';

  let info = $state.raw<AppInfo>();
  let session = $state.raw<OpenSession>();
  let hardware = $state.raw<{ sessionId?: string }>();
  let problem = $state<string>();

  /** The routes: `#/` for the list, `#/session/<id>`, `#/hardware[/<session id>]`, and `#/new` and `#/demo/<name>`, which make a session. */
  async function follow(): Promise<void> {
    const [, route, id] = location.hash.split('/');
    try {
      const latestInfo = await api.info();
      if (route === 'new' || route === 'demo') {
        const created = new OpenSession(
          await api.createSession(`${route === 'demo' ? 'Demo' : 'Shim'} ${dateAndTime(new Date())}`),
        );
        history.replaceState(null, '', `#/session/${created.view.id}`);
        if (route === 'demo') void created.importScans({ kind: 'demo', name: id as Demo | undefined });
        session = created;
      } else {
        session = route === 'session' ? new OpenSession(await api.session(id)) : undefined;
        session?.refresh();
      }
      hardware = route === 'hardware' ? { sessionId: id } : undefined;
      [info, problem] = [latestInfo, undefined];
    } catch (error) {
      [session, hardware, problem] = [undefined, undefined, messageOf(error)];
    }
  }

  void follow();
</script>

<!-- A file dropped beside the drop zone would otherwise replace the page. -->
<svelte:window
  onhashchange={follow}
  ondragover={(event) => event.preventDefault()}
  ondrop={(event) => event.preventDefault()}
/>

{#if session && info}
  {#key session}
    <Wizard {session} {info} />
  {/key}
{:else if hardware && info}
  {#key hardware}<HardwarePage {info} {...hardware} />{/key}
{:else if info || problem}
  <Home {info} {problem} />
{/if}
