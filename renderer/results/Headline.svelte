<script lang="ts">
  import { type Figure, headlineOf } from './headline.ts';

  /** `when` says whether it is predicted or measured. */
  let { figure, when = 'predicted' }: { figure: Figure; when?: string } = $props();

  const { sentence, size, tone } = $derived(headlineOf(figure));
</script>

<p class="headline">
  <strong class={tone}>{sentence}:</strong>
  <span>{size}</span>
  <span class="hint">{figure.name}, {when}</span>
</p>

<style>
  p {
    font-size: 1.2rem;
    line-height: 1.3;
  }
  span {
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
</style>
