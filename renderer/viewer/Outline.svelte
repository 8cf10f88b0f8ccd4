<!-- @component A mask's border. Its dark edge keeps it legible on any colour. -->
<script lang="ts">
  let {
    path,
    toPixels,
    colour = '#fff',
    isThin = false,
  }: { path: string; toPixels: DOMMatrix; colour?: string; isThin?: boolean } = $props();
</script>

<g class="outline" transform={toPixels.toString()}>
  {#if !isThin}<path d={path} stroke="#000" stroke-opacity="0.6" stroke-width="3.5" />{/if}
  <path d={path} stroke={colour} stroke-width={isThin ? 1 : 1.5} />
</g>

<style>
  path {
    fill: none;
    stroke-linecap: round;
    vector-effect: non-scaling-stroke;
  }
</style>
