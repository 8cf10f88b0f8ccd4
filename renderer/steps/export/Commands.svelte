<!-- @component The console's own commands, for a person to run there. -->
<script lang="ts">
  import type { ConsoleCommand } from '../../../electron/contract/index.ts';
  import { holdBack } from '../../state/unresolved.ts';

  let { commands, oncopy }: { commands: readonly ConsoleCommand[]; oncopy: (line: string) => void } =
    $props();
</script>

<section class="stack" aria-label="Console commands">
  <h2>Or run these at the console</h2>
  <ol class="stack">
    {#each commands as { remark, line } (remark)}
      <li>
        <p class="hint">{remark}</p>
        {#if line}
          <div class="row">
            <code>{line}</code><button
              aria-label="Copy {line}"
              onclickcapture={holdBack}
              onclick={() => oncopy(line)}
            >
              Copy
            </button>
          </div>
        {/if}
      </li>
    {/each}
  </ol>
</section>

<style>
  section,
  ol {
    gap: 0.4rem;
  }
  ol {
    margin: 0;
    padding-left: 1.3rem;
  }
  code {
    flex: 1;
    padding: 0.35rem 0.6rem;
    border-radius: 6px;
    background: var(--panel);
    overflow-wrap: anywhere;
  }
  button {
    padding-block: 0.25rem;
  }
</style>
