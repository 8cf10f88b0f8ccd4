<script lang="ts">
  import type { AppInfo } from '../../electron/contract/index.ts';
  import icon from '../../resources/icon.svg';
  import Callout from '../controls/Callout.svelte';
  import BidsTool from './BidsTool.svelte';
  import CoefficientTools from './CoefficientTools.svelte';
  import Problem from '../notices/Problem.svelte';
  import InboxList from '../inbox/InboxList.svelte';
  import { GUIDE } from './help.ts';
  import SessionList from './SessionList.svelte';

  let { info, hasInbox, problem }: { info?: AppInfo; hasInbox: boolean; problem?: string } = $props();
</script>

<main class="stack">
  <header class="row">
    <img src={icon} alt="" width="56" height="56" />
    <div>
      <h1>ShimDesk</h1>
      <p class="muted">From a field map to the values that flatten the field.</p>
    </div>
    <a class="button help" href={GUIDE} target="_blank" aria-keyshortcuts="F1" title="F1, on any screen">
      Help
    </a>
    <a class="button" href="#/settings">Settings</a>
  </header>
  <nav class="row">
    <a class="button primary large" href="#/new">New session</a>
    <a class="button large" href="#/demo">Try the demo</a>
    <a class="button large" href="#/hardware">Scanners and coils</a>
    <span class="muted">
      Other demos: <a href="#/demo/torso">torso</a>, <a href="#/demo/breathing">breathing</a>,
      <a href="#/demo/b1">B1+</a>
    </span>
  </nav>
  {#if problem}<Problem message={problem} />{/if}
  {#if info?.dataFolderNotice}<Callout>{info.dataFolderNotice}</Callout>{/if}

  {#if info && hasInbox}
    <InboxList {info} />
  {:else if info}
    <p class="muted">Scans can arrive by themselves: <a href="#/settings">set up the inbox</a>.</p>
  {/if}
  {#if info}<SessionList {info} />{/if}

  {#if info}
    <details><summary>Convert DICOM to BIDS</summary><BidsTool {info} /></details>
    <details>
      <summary>Convert or add coefficient files</summary>
      <CoefficientTools />
    </details>
    <footer class="hint">Version {info.version}. {info.notice}</footer>
  {/if}
</main>

<style>
  main {
    max-width: 66rem;
    margin: 0 auto;
    padding: min(4rem, 4vh) 1.5rem;
    gap: min(2rem, 3vh);
  }
  header {
    gap: 1rem;
  }
  .help {
    margin-left: auto;
  }
  h1 {
    font-size: 2rem;
    font-weight: 600;
    line-height: 1.2;
  }
</style>
