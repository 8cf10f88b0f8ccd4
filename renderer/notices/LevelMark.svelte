<!-- @component A notice's level as a shape and a colour, so that neither has to be seen alone. -->
<script lang="ts">
  let { level }: { level: 'error' | 'stop' | 'check' } = $props();
</script>

<svg class={level} viewBox="0 0 16 16" aria-hidden="true">
  {#if level === 'check'}
    <path d="M8 1 15.8 15H.2z" /><path class="sign" d="M8 6v4.5M8 11.6v1.8" />
  {:else if level === 'stop'}
    <path d="M4.9.5h6.2l4.4 4.4v6.2l-4.4 4.4H4.9L.5 11.1V4.9z" /><path class="sign" d="M4 8h8" />
  {:else}
    <circle cx="8" cy="8" r="7.5" /><path class="sign" d="m5 5 6 6m0-6-6 6" />
  {/if}
</svg>

<style>
  svg {
    flex: none;
    width: 1rem;
    height: 1rem;
    fill: var(--danger);
    vertical-align: -0.15rem;
  }
  .check {
    fill: var(--caution);
  }
  .sign {
    fill: none;
    stroke: var(--page);
    stroke-width: 1.8;
  }
</style>
