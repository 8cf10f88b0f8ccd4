<script lang="ts">
  import { tick } from 'svelte';
  import type { AppInfo, SessionHeader } from '../../electron/contract/index.ts';
  import FileButton from '../controls/FileButton.svelte';
  import ModalForm from '../controls/ModalForm.svelte';
  import Callout from '../controls/Callout.svelte';
  import Problem from '../notices/Problem.svelte';
  import { messageOf } from '../format.ts';
  import { Activity } from '../state/activity.svelte.ts';
  import { api } from '../state/api.ts';
  import { download, fileNameFor } from '../state/downloads.ts';
  import { SESSION_EXTENSION, type SessionPage, sessionsApi } from '../state/sessions-api.ts';
  import { sizeInWords } from './session-text.ts';
  import NotesForm from './NotesForm.svelte';
  import SessionRow from './SessionRow.svelte';

  const FIRST_PAGE = 10;
  const LATER_PAGES = 50;

  let { info }: { info: AppInfo } = $props();

  const activity = new Activity();
  let section: HTMLElement;
  let search = $state('');
  let limit = FIRST_PAGE;
  let latest = 0;
  let page = $state.raw<SessionPage & { search: string }>();
  let listProblem = $state<string>();
  let news = $state<string>();
  let asking = $state.raw<{ action: 'Rename' | 'Notes' | 'Delete'; session: SessionHeader }>();
  let newName = $state('');

  /** Of several requests under way, only the newest is shown. */
  async function load(): Promise<void> {
    const [ticket, words] = [++latest, search.trim()];
    try {
      const found = await sessionsApi.list(words, limit);
      if (ticket === latest) [page, listProblem] = [{ ...found, search: words }, undefined];
    } catch (error) {
      if (ticket === latest) listProblem = messageOf(error);
    }
  }

  async function focusRow(index: number): Promise<void> {
    await tick();
    const links = [...(section?.querySelectorAll<HTMLElement>('tbody a') ?? [])];
    (links[index] ?? links.at(-1) ?? section?.querySelector('input'))?.focus();
  }

  /** A changed or new session moves to the top of the list, and the keyboard follows it. */
  async function reload(index = 0): Promise<void> {
    await load();
    await focusRow(index);
  }

  function find(words: string): void {
    [search, limit] = [words, FIRST_PAGE];
    void load();
  }

  function showMore(): void {
    const shown = page?.sessions.length;
    limit += LATER_PAGES;
    void reload(shown);
  }

  /** Runs one action at a time, and tells first that it is under way, then how it ended. */
  function perform(underWay: string, work: () => Promise<string | undefined>): void {
    if (activity.isBusy) return;
    news = underWay;
    void activity.run(async () => (news = await work()));
  }

  function addFile([file]: File[]): void {
    perform(`Reading ${file.name}…`, async () => {
      const { name } = await sessionsApi.addFile(file);
      search = '';
      await reload();
      return `Added “${name}” at the top of the list.`;
    });
  }

  function act(session: SessionHeader, action: 'Rename' | 'Notes' | 'Duplicate' | 'Export' | 'Delete'): void {
    const { id, name } = session;
    if (action === 'Duplicate')
      perform(`Duplicating “${name}”…`, async () => {
        const copy = await sessionsApi.duplicate(id);
        await reload();
        return `Made “${copy.name}”.`;
      });
    else if (action === 'Export')
      perform(`Packing “${name}”…`, async () => {
        const file = await sessionsApi.file(id);
        const saved = await download(fileNameFor(name, SESSION_EXTENSION), file);
        return (
          saved && `Exported ${saved} (${sizeInWords(file.size)}). It holds the session's images and notes.`
        );
      });
    else [asking, newName, news, activity.problem] = [{ action, session }, name, undefined, undefined];
  }

  async function rename({ id }: SessionHeader): Promise<void> {
    if (!newName.trim()) throw new Error('A session needs a name. Type one.');
    news = `Renamed to “${(await api.changeSession(await api.session(id), { name: newName })).name}”.`;
  }

  async function remove({ id, name }: SessionHeader): Promise<void> {
    const { freedBytes } = await sessionsApi.remove(id);
    news =
      freedBytes > 0
        ? `Deleted “${name}”, and freed ${sizeInWords(freedBytes)}.`
        : `Deleted “${name}”. No space was freed: it had no images that only it used.`;
  }

  function closeNotes({ name }: SessionHeader, hasChanged: boolean): void {
    if (hasChanged) news = `Saved the notes on “${name}”.`;
    closeDialog();
  }

  function closeDialog(): void {
    const row =
      asking?.action === 'Delete' ? page?.sessions.findIndex(({ id }) => id === asking?.session.id) : 0;
    asking = undefined;
    void (news ? reload(row) : load());
  }

  void load();
</script>

<section bind:this={section} class="stack" aria-labelledby="saved-sessions" aria-busy={activity.isBusy}>
  <div class="row">
    <h2 id="saved-sessions">Saved sessions</h2>
    <input
      type="search"
      aria-label="Search names and notes"
      placeholder="Search names and notes"
      maxlength="200"
      value={search}
      oninput={({ currentTarget }) => find(currentTarget.value)}
    />
    <FileButton
      label="Open a session file"
      accept={SESSION_EXTENSION}
      disabled={activity.isBusy}
      onchoose={addFile}
    />
  </div>
  <div class="news" class:empty={!(activity.problem ?? listProblem ?? news)}>
    {#if activity.problem ?? listProblem}
      <Problem message={activity.problem ?? listProblem ?? ''} />
    {:else if news}
      <Callout kind={activity.isBusy ? 'caution' : 'success'}>{news}</Callout>
    {/if}
  </div>
  {#if page?.total === 0}
    <p class="muted" role="status">
      {page.search
        ? `No session has “${page.search}” in its name or notes.`
        : 'None yet. A session is saved as you work, and can be taken up again here.'}
    </p>
  {:else if page}
    <table>
      <thead>
        <tr><td></td><th>Session</th><th>Shim</th><th>Verification</th><th>Last change</th><td></td></tr>
      </thead>
      <tbody>
        {#each page.sessions as session (session.id)}
          <SessionRow {session} onaction={(action) => act(session, action)} />
        {/each}
      </tbody>
    </table>
    <div class="row">
      {#if page.sessions.length < page.total}<button onclick={showMore}>Show more</button>{/if}
      <p class="hint" aria-live="polite">
        Showing {page.sessions.length} of {page.total.toLocaleString('en')}{page.search ? ' that match' : ''}.
      </p>
    </div>
  {/if}
  <p class="hint place">Sessions are kept in {info.dataFolder}</p>
</section>

{#if asking}
  {@const { action, session } = asking}
  {#if action === 'Rename'}
    <ModalForm title="Rename session" action="Rename" onconfirm={() => rename(session)} onclose={closeDialog}>
      <label class="field"><span>Name</span><input maxlength="200" bind:value={newName} /></label>
    </ModalForm>
  {:else if action === 'Notes'}<NotesForm
      id={session.id}
      notes={session.notes}
      onclose={(hasChanged) => closeNotes(session, hasChanged)}
    />
  {:else}
    <ModalForm
      title="Delete this session?"
      action="Delete"
      isDestructive
      onconfirm={() => remove(session)}
      onclose={closeDialog}
    >
      <p><strong>{session.name}</strong></p>
      <p class="muted">
        Its images, mask, results and notes are removed from this computer, and cannot be brought back. The
        original scans and exported files stay.
      </p>
    </ModalForm>
  {/if}
{/if}

<style>
  h2 {
    margin-right: auto;
  }
  input[type='search'] {
    width: 16rem;
  }
  input::placeholder {
    color: var(--muted);
  }
  th {
    padding-inline: 0.5rem;
    white-space: nowrap;
  }

  /* In sight however far down the list the action was taken. */
  .news {
    position: sticky;
    top: 0.5rem;
  }
  .empty {
    display: none;
  }
  .place {
    overflow-wrap: anywhere;
  }
</style>
