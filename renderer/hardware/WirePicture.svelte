<!-- @component A coil's wires from three sides, as the viewer shows a patient. Arrows show a positive current. -->
<script lang="ts">
  import type { Vec3 } from '../../electron/contract/index.ts';

  let { wires, channel }: { wires: readonly (readonly Vec3[])[]; channel: number } = $props();

  const VIEWS = [
    { title: 'From the feet', right: 0, up: 1, letters: 'RLAP' },
    { title: 'From the front', right: 0, up: 2, letters: 'RLSI' },
    { title: 'From the left', right: 1, up: 2, letters: 'APSI' },
  ];
  const HALF = 110;

  const scale = $derived((HALF - 16) / wires.flat(2).reduce((most, mm) => Math.max(most, Math.abs(mm)), 1));
</script>

<div class="row even">
  {#each VIEWS as { title, right, up, letters } (title)}
    {@const at = (point: Vec3): [number, number] => [-scale * point[right], -scale * point[up]]}
    {@const chosen = wires[Math.min(channel, wires.length - 1)]}
    <figure class="chart">
      <figcaption>{title}; the cross is the origin</figcaption>
      <svg
        height="220"
        viewBox="{-HALF} {-HALF} {2 * HALF} {2 * HALF}"
        role="img"
        aria-label="Wires {title.toLowerCase()}"
      >
        <path class="axis" d="M-8 0H8M0 -8V8" />
        {#each wires as wire, index (index)}<polygon points={wire.map(at).join(' ')} />{/each}
        <polygon class="chosen" points={chosen.map(at).join(' ')} />
        {#each [0, 0.33, 0.67].map((share) => Math.floor(share * chosen.length)) as corner, n (n)}
          {@const [[x, y], [toX, toY]] = [at(chosen[corner]), at(chosen[(corner + 1) % chosen.length])]}
          <path
            class="arrow"
            d="M5 0L-4 4V-4Z"
            transform="translate({x} {y}) rotate({(180 / Math.PI) * Math.atan2(toY - y, toX - x)})"
          />
        {/each}
        {#each [[-HALF + 5, 4], [HALF - 5, 4], [0, -HALF + 10], [0, HALF]] as [x, y], side (side)}
          <text {x} {y} text-anchor="middle">{letters[side]}</text>
        {/each}
      </svg>
    </figure>
  {/each}
</div>

<style>
  polygon {
    fill: none;
    stroke: var(--before);
    stroke-opacity: 0.45;
  }
  .chosen {
    stroke: var(--accent);
    stroke-opacity: 1;
    stroke-width: 2;
  }
  .arrow {
    fill: var(--caution);
  }
  .chart path.axis {
    stroke: var(--text);
  }
</style>
