<!-- @component What each way of shimming would leave. As a dialog, its settings cannot change under it. -->
<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import type { Strategy } from '../../../electron/contract/index.ts';
  import Modal from '../../controls/Modal.svelte';
  import Problem from '../../notices/Problem.svelte';
  import { fixed, messageOf } from '../../format.ts';
  import { inAppWords } from '../../notices/wording.ts';
  import { api } from '../../state/api.ts';
  import type { OpenSession } from '../../state/session.svelte.ts';

  let { session, onclose }: { session: OpenSession; onclose: () => void } = $props();

  const leave = new AbortController();
  const comparing = untrack(() => api.compare(session.view.id, leave.signal));
  const present = $derived(session.isCurrent('shim') ? session.view.results.shim?.after.rmseHz : undefined);
  onDestroy(() => leave.abort());

  function adopt(settings: NonNullable<Strategy['settings']>): void {
    session.change('shim', { offChannelValues: undefined, held: undefined, ...settings });
    onclose();
  }
</script>

<Modal title="What each strategy would leave in the mask" width="62rem" {onclose}>
  {#await comparing}
    <p class="muted" aria-busy="true">Shimming in each way…</p>
  {:then strategies}
    {@const worstHz = Math.max(
      ...strategies.map(({ outcome }) => (typeof outcome === 'string' ? 0 : outcome.rmseHz)),
    )}
    {@const hasLine = strategies[0].lineWidthHz !== undefined}
    {@const hasLoss = strategies[0].meanSignalLoss !== undefined}
    <table>
      <thead>
        <tr>
          <th>Strategy</th>{#if hasLine}<th class="number">Line width, Hz</th>{/if}{#if hasLoss}<th
              class="number"
            >
              Signal loss, %
            </th>{/if}<th class="number">SD, Hz</th><th class="number">RMS, Hz</th><td></td><td></td>
        </tr>
      </thead>
      <tbody>
        {#each strategies as { title, settings, outcome, lineWidthHz = 0, meanSignalLoss = 0 }, index (index)}
          <tr>
            <th scope="row">{title}</th>
            {#if typeof outcome === 'string'}
              <td colspan={4 + Number(hasLine) + Number(hasLoss)} class="hint">{inAppWords(outcome)}</td>
            {:else}
              {#if hasLine}<td class="number">{fixed(lineWidthHz, 1)}</td>{/if}{#if hasLoss}<td
                  class="number"
                >
                  {fixed(100 * meanSignalLoss, 1)}
                </td>{/if}<td class="number">{fixed(outcome.stdHz, 1)}</td>
              <td class="number">{fixed(outcome.rmseHz, 1)}</td>
              <td class="bar">
                <div class:before={!settings} style:width="{(100 * outcome.rmseHz) / worstHz}%"></div>
              </td>
              <td class="number">
                {#if settings && outcome.rmseHz === present}
                  <span class="badge">In use</span>
                {:else if settings}
                  <button aria-label="Use: {title}" onclick={() => adopt(settings)}>Use</button>
                {/if}
              </td>
            {/if}
          </tr>
        {/each}
      </tbody>
    </table>
    <p class="hint">
      Each keeps to the known limits. A shim that changes from slice to slice needs a sequence that can play
      it.
    </p>
  {:catch error}
    <Problem message={messageOf(error)} />
  {/await}
  <button onclick={onclose}>Close</button>
</Modal>

<style>
  tbody tr {
    height: 3.2rem;
  }
  tbody :is(th, td) {
    padding-block: 0.2rem;
  }
  tbody th {
    overflow-wrap: anywhere;
  }
  .bar {
    width: 11rem;
  }
  .bar div {
    height: 0.7rem;
    border-radius: 2px;
    background: var(--accent);
  }
  .bar .before {
    background: var(--before);
  }
</style>
