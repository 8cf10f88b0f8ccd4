<!-- @component A result's sentence, its maps and its figures. The figures go beside the maps in a wide window, and else below them. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    headline: Snippet;
    maps: Snippet;
    table: Snippet;
    charts: Snippet;
    /** The least width of the figures beside the maps. */
    sideRem?: number;
  }

  let { headline, maps, table, charts, sideRem = 22 }: Props = $props();
</script>

<div class="room">
  <div class="result" style:--side="{sideRem}rem">
    <header>{@render headline()}</header>
    {@render maps()}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex (in a low window it must scroll by keyboard) -->
    <section aria-label="Result" tabindex="0">
      <div class="table">{@render table()}</div>
      <div class="charts">{@render charts()}</div>
    </section>
  </div>
</div>

<style>
  .room {
    container-type: size;
  }
  .result {
    display: grid;
    grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
    height: 100%;
  }
  header {
    padding: 0.45rem 0.8rem;
  }
  section {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 0.6rem 1.2rem;
    padding: 0.5rem 0.8rem;
    border-top: 1px solid var(--line);
    overflow-y: auto;
    outline-offset: -2px;
  }
  .table {
    font-size: 0.93rem;
  }
  .table :global(:is(th, td)) {
    padding: 0.1rem 0.4rem;
  }
  .charts {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(15rem, 1fr));
    gap: 0.4rem 1rem;
  }
  /* A chart that is left alone in the last row takes all of it. */
  .charts > :global(:nth-child(3):last-child) {
    grid-column: 1 / -1;
  }
  @container (aspect-ratio > 1.35) {
    .result {
      grid-template: auto minmax(0, 1fr) / minmax(0, 1fr) clamp(var(--side), 28%, 34rem);
    }
    section {
      grid-area: 1 / 2 / 3;
      grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
      border-top: 0;
      border-left: 1px solid var(--line);
    }
    .charts {
      grid-template-columns: minmax(0, 1fr);
      grid-auto-rows: minmax(auto, 16rem);
    }
  }
</style>
