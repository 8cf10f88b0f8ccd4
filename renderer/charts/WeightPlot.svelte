<!-- @component Each transmit channel's weight in the complex plane, with 0° to the right and 90° at the top. -->
<script lang="ts">
  import { fixed } from '../format.ts';

  let { weights, size }: { weights: readonly { magnitude: number; phaseDeg: number }[]; size: number } =
    $props();

  const radius = $derived(size / 2 - 14);
  const rim = $derived(Math.ceil(10 * Math.max(0.1, ...weights.map(({ magnitude }) => magnitude))) / 10);
</script>

<figure class="chart">
  <figcaption>Weights; the rim is {fixed(rim, 1)}</figcaption>
  <svg
    height={size}
    viewBox="{-size / 2} {-size / 2} {size} {size}"
    role="img"
    aria-label="Polar plot of the weights"
  >
    <circle class="axis" r={radius} />
    <circle class="axis" r={radius / 2} />
    <path class="axis" d="M{-radius} 0H{radius}M0 {-radius}V{radius}" />
    <text x={radius + 3} y="14">0°</text>
    <text y={-radius - 3} text-anchor="middle">90°</text>
    {#each weights as { magnitude, phaseDeg }, c (c)}
      {@const [x, y] = [Math.cos, Math.sin].map(
        (wave) => ((radius * magnitude) / rim) * wave((-phaseDeg * Math.PI) / 180),
      )}
      <g class="weight">
        <title>Tx{c + 1}: {fixed(magnitude, 3)} at {fixed(phaseDeg, 1)}°</title>
        <line x2={x} y2={y} />
        <circle cx={x} cy={y} r="7" />
        <text {x} y={y + 3.5} text-anchor="middle">{c + 1}</text>
      </g>
    {/each}
  </svg>
</figure>

<style>
  .axis {
    fill: none;
  }
  .weight line {
    stroke: var(--accent);
    stroke-opacity: 0.6;
  }
  .weight circle {
    fill: var(--accent);
  }
  .chart .weight text {
    fill: var(--page);
    font-size: 10px;
    font-weight: 600;
  }
</style>
