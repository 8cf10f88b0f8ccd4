<!-- @component Why a number was not taken, what is in use instead, and the ways to settle it. -->
<script lang="ts">
  import { type Objection, spoken } from '../numbers/judge.ts';

  interface Props {
    id: string;
    label: string;
    objection: Objection;
    unit?: string;
    inUse: string;
    onchoose: (values: readonly number[]) => void;
    onkeep: () => void;
  }

  let { id, label, objection, unit, inUse, onchoose, onkeep }: Props = $props();
</script>

<div
  class="number-query"
  class:refused={objection.kind === 'refused'}
  {@attach (query) => query.scrollIntoView({ block: 'nearest' })}
>
  <p {id} role="alert">
    <strong>{label}:</strong>
    {objection.message}
    <span>Still in use: {inUse}.</span>
  </p>
  <div>
    {#each objection.choices as choice (choice)}
      <button type="button" onclick={() => onchoose(choice)}>Use {spoken(choice, unit)}</button>
    {/each}
    <button type="button" onclick={onkeep}>Keep {inUse}</button>
  </div>
</div>

<style>
  .number-query {
    --tone: var(--caution);
    padding: 0.45rem 0.6rem;
    border-left: 3px solid var(--tone);
    border-radius: 4px;
    background: color-mix(in srgb, var(--tone) 12%, var(--panel));
    font-size: 0.9rem;
    text-align: left;
    white-space: normal;
    overflow-wrap: anywhere;
  }
  .refused {
    --tone: var(--danger);
  }
  span {
    display: block;
  }
  .number-query > div {
    display: flex;
    flex-wrap: wrap;
    gap: 0.3rem;
    margin-top: 0.4rem;
  }
  button {
    padding: 0.2rem 0.55rem;
  }

  /* Among fields that stand side by side, it takes a line of its own below them, and names its field. */
  :global(:is(.stack, td)) > .number-query strong {
    display: none;
  }
  :global(.row:has(> .number-query)) {
    flex-wrap: wrap;
  }
  :global(div.row) > .number-query.number-query {
    flex: 0 0 100%;
    order: 1;
  }
  :global(td) > .number-query {
    width: 14rem;
    margin: 0.3rem 0 0.2rem auto;
  }
  :global(tr:has(.number-query) > *) {
    vertical-align: baseline;
  }
</style>
