<!-- @component The values and the place under the pointer, or else at the crosshair. -->
<script lang="ts">
  import type { Vec3 } from '../../electron/contract/index.ts';
  import { fixed, signed } from '../format.ts';
  import type { ColourScale } from './colours.ts';

  let {
    values,
    pointMm,
    scale,
  }: { values: readonly (readonly [title: string, value: number])[]; pointMm: Vec3; scale: ColourScale } =
    $props();

  const inWords = (value: number): string =>
    Number.isNaN(value)
      ? 'no value'
      : `${(scale.low < 0 ? signed : fixed)(value, scale.high < 5 ? 2 : 1)} ${scale.unit}`;
</script>

<div
  class="readout"
  aria-label="Value under the cursor"
  role="group"
  style:--count={Math.max(2, values.length)}
>
  <div>
    {#each values as [title, value] (title)}<span>{title} <strong>{inWords(value)}</strong></span>{/each}
  </div>
  <div class="muted">
    {pointMm.map((mm, row) => `${(mm < 0 ? 'LPI' : 'RAS')[row]} ${fixed(Math.abs(mm), 1)}`).join(' · ')} mm
  </div>
</div>

<style>
  /* Its width does not follow its text, or the toolbar would move with the pointer. */
  .readout {
    flex: 1 0 calc(var(--count) * 8.6rem);
    min-width: 0;
    font-size: 0.87rem;
    font-variant-numeric: tabular-nums;
    line-height: 1.3;
    white-space: nowrap;
  }
  span {
    margin-right: 0.8rem;
  }
</style>
