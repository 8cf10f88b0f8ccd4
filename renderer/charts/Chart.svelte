<!-- @component The only place that speaks to Chart.js. Every chart gets axes, ticks, units and values under the pointer. -->
<script lang="ts" module>
  import {
    BarController,
    BarElement,
    Chart,
    type ChartDataset,
    Filler,
    LinearScale,
    LineController,
    LineElement,
    type LinearScaleOptions,
    PointElement,
    type Scale,
    Tooltip,
  } from 'chart.js';

  export interface Point {
    readonly x: number;
    readonly y: number;
    /** What the pointer is told, in place of the value. */
    readonly text?: string;
  }

  export interface Series {
    readonly name: string;
    /** One of the theme's. */
    readonly colour: 'before' | 'accent' | 'caution' | 'danger';
    readonly style: 'line' | 'dots' | 'steps' | 'bars' | 'marks';
    readonly points: readonly Point[];
  }

  export interface Axis {
    /** With the unit. */
    readonly title?: string;
    readonly min?: number;
    readonly max?: number;
    /** Ticks stand at its multiples. */
    readonly step?: number;
    readonly label?: (value: number) => string;
  }

  Chart.register(
    BarController,
    BarElement,
    Filler,
    LinearScale,
    LineController,
    LineElement,
    PointElement,
    Tooltip,
  );

  const themed = (name: string): string =>
    getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  const brief = (value: number): string => String(+value.toPrecision(4)).replace('-', '−');

  function datasetOf({ name, colour, style, points }: Series): ChartDataset<'line' | 'bar', Point[]> {
    const ink = themed(colour);
    const common = { label: name, data: [...points], borderColor: ink, backgroundColor: ink };
    if (style === 'bars')
      return {
        ...common,
        type: 'bar',
        grouped: false,
        order: colour === 'before' ? 1 : 0,
        barPercentage: colour === 'before' ? 1 : 0.6,
        categoryPercentage: 0.9,
        backgroundColor: colour === 'before' ? `${ink}80` : ink,
      };
    const own = {
      line: { pointRadius: 0, borderWidth: 2 },
      steps: {
        pointRadius: 0,
        borderWidth: 1.5,
        stepped: 'middle',
        fill: 'origin',
        backgroundColor: `${ink}50`,
      },
      dots: { showLine: false, pointRadius: 2 },
      marks: {
        showLine: false,
        pointStyle: 'line',
        pointRadius: ({ chart }: { chart: Chart }) =>
          Math.min(9, Math.max(2, (0.3 * chart.width) / Number(chart.options.scales?.x?.max ?? 1))),
        pointHoverRadius: 9,
        pointBorderWidth: 2.5,
        pointHoverBorderWidth: 3,
      },
    } as const;
    return { ...common, type: 'line', order: colour === 'before' ? 1 : 0, ...own[style] };
  }

  function roundStep(least: number): number {
    const decade = 10 ** Math.floor(Math.log10(least || 1));
    return decade * ([1, 2, 5].find((step) => step * decade >= least) ?? 10);
  }

  function scaleOf(
    { title, min, max, step, label = brief }: Axis,
    bounds: 'data' | 'ticks',
  ): Partial<LinearScaleOptions> {
    const color = themed('muted');
    return {
      type: 'linear',
      min,
      max,
      offset: false,
      bounds,
      afterBuildTicks(scale: Scale) {
        if (bounds === 'ticks' && !step) return;
        const apart = step ?? roundStep((scale.max - scale.min) / 6);
        const first = Math.ceil(scale.min / apart);
        scale.ticks = Array.from({ length: Math.floor(scale.max / apart) - first + 1 }, (_, n) => ({
          value: apart * (first + n),
        }));
      },
      title: { display: title !== undefined, text: title, color, padding: 0 },
      grid: { color: `${themed('line')}90`, tickLength: 4, offset: false },
      ticks: {
        color,
        maxTicksLimit: step ? undefined : 9,
        includeBounds: false,
        maxRotation: 0,
        autoSkip: !step || (max ?? 0) / step > 10,
        autoSkipPadding: 3,
        callback: (value: number) => label(value),
      },
    } as unknown as Partial<LinearScaleOptions>;
  }
</script>

<script lang="ts">
  import { untrack } from 'svelte';

  interface Props {
    caption: string;
    x: Axis;
    y: Axis;
    series: readonly Series[];
    /** Names the series by their colours. */
    hasKey?: boolean;
  }

  let { caption, x, y, series, hasKey = false }: Props = $props();

  function draw(canvas: HTMLCanvasElement): () => void {
    Object.assign(Chart.defaults.font, { family: getComputedStyle(canvas).fontFamily, size: 11 });
    const chart = untrack(
      () => new Chart<'line' | 'bar', Point[]>(canvas, { type: 'line', data: { datasets: [] } }),
    );
    $effect(() => {
      chart.data.datasets = series.map(datasetOf);
      chart.options = {
        animation: false,
        maintainAspectRatio: false,
        interaction: {
          mode: 'nearest',
          axis: series.some(({ style }) => style === 'dots' || style === 'marks') ? 'xy' : 'x',
          intersect: false,
        },
        scales: { x: scaleOf(x, 'data'), y: scaleOf(y, 'ticks') },
        plugins: {
          tooltip: {
            displayColors: hasKey,
            callbacks: {
              title: ([{ raw }]) =>
                [x.title, (x.label ?? brief)((raw as Point).x)].filter(Boolean).join(': '),
              label: ({ raw, dataset }) =>
                (raw as Point).text ?? `${dataset.label}: ${brief((raw as Point).y)}`,
            },
          },
        },
      };
      chart.update();
    });
    return () => chart.destroy();
  }
</script>

<figure class="chart">
  <figcaption>
    {caption}{#if hasKey}{#each series as { name, colour } (name)}<span style:color="var(--{colour})">
          ■&nbsp;{name}
        </span>{/each}{/if}
  </figcaption>
  <div role="img" aria-label={caption}><canvas {@attach draw}></canvas></div>
</figure>

<style>
  figure {
    min-height: 8.2rem;
  }
  span {
    margin-left: 0.6rem;
  }
  div {
    position: relative;
    overflow: hidden;
  }
  canvas {
    position: absolute;
  }
</style>
