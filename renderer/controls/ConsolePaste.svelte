<!-- @component Takes what a console prints, and shows what was read before any of it is used. -->
<script lang="ts" generics="Entry extends number | readonly number[]">
  import { messageOf } from '../format.ts';
  import Problem from '../notices/Problem.svelte';
  import Modal from './Modal.svelte';

  interface Props {
    title: string;
    hint: string;
    read: (text: string) => Promise<Record<string, Entry>>;
    ontake: (entries: Record<string, Entry>) => void;
  }

  let { title, hint, read, ontake }: Props = $props();

  let text = $state<string>();
  let reading = $state.raw<{ text: string; entries?: Record<string, Entry>; problem?: string }>();
  const { entries, problem } = $derived(
    reading?.text === text && reading ? reading : { entries: undefined, problem: undefined },
  );

  export function open(pasted = ''): void {
    text = pasted;
  }

  $effect(() => {
    const asked = text;
    if (!asked?.trim()) return;
    const show = (result: Omit<NonNullable<typeof reading>, 'text'>): void =>
      void (asked === text && (reading = { text: asked, ...result }));
    read(asked).then(
      (found) => show({ entries: found }),
      (error: unknown) => show({ problem: messageOf(error) }),
    );
  });

  function take(): void {
    if (entries) ontake(entries);
    text = undefined;
  }
</script>

<button onclick={() => open()}>{title}…</button>
{#if text !== undefined}
  <Modal {title} onclose={() => (text = undefined)}>
    <div class="stack">
      <label class="field">
        <span>{hint}</span><textarea rows="5" spellcheck="false" bind:value={text}></textarea>
      </label>
      {#if problem}<Problem message={problem} />{/if}
      {#if entries}
        <table class="dense">
          <thead><tr><th>Channel</th><th class="number">Read as</th></tr></thead>
          <tbody>
            {#each Object.entries(entries) as [name, entry] (name)}
              <tr><th scope="row">{name}</th><td class="number">{[entry].flat().join(' to ')}</td></tr>
            {/each}
          </tbody>
        </table>
      {/if}
      <div class="row even">
        <button onclick={() => (text = undefined)}>Cancel</button>
        <button class="primary" disabled={!entries} onclick={take}>Use these</button>
      </div>
    </div>
  </Modal>
{/if}

<style>
  textarea {
    font: 0.9rem monospace;
  }
</style>
