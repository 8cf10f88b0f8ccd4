import { extent } from '../../image/statistics.ts';
import { range } from '../../lists.ts';
import { roundUp } from '../display.ts';
import { type Box, type Colour, FAINT, INK, label, Picture } from './picture.ts';
import type { Typeface } from './typeface.ts';

export interface Curve {
  readonly name: string;
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** By default, both. */
  readonly style?: 'line' | 'dots';
  /** Further points, drawn as rings. */
  readonly satellites?: readonly (readonly [x: number, y: number])[];
}

export interface Plot {
  /** With the unit. */
  readonly yTitle: string;
  readonly xTitle: string;
  readonly curves: readonly Curve[];
  /** Drawn as dashed lines. */
  readonly limits?: readonly number[];
}

const PALETTE: readonly Colour[] = [
  [0, 114, 178],
  [213, 94, 0],
  [0, 158, 115],
  [204, 121, 167],
  [230, 159, 0],
  [86, 180, 233],
  [90, 60, 160],
  [110, 110, 110],
];
const [WIDTH, PLOT_HEIGHT, LEGEND_ROWS] = [1100, 300, 12];

/** Plots one above the other. */
export function drawPlots(title: string, plots: readonly Plot[], typeface: Typeface): Uint8Array {
  const legendWidth = 96 * Math.ceil(Math.max(...plots.map(({ curves }) => curves.length)) / LEGEND_ROWS);
  const picture = new Picture(WIDTH + legendWidth, 50 + plots.length * PLOT_HEIGHT, typeface);
  picture.text(24, 24, title, { size: 20 });
  plots.forEach((plot, index) =>
    drawPlot(
      picture,
      { x: 84, y: 80 + index * PLOT_HEIGHT, width: WIDTH - 120, height: PLOT_HEIGHT - 90 },
      plot,
    ),
  );
  return picture.png();
}

/** Round values that enclose all of some others. */
function ticksFor(values: readonly number[], steps: number): number[] {
  const { min, max } = extent(values);
  const wanted = roundUp((max - min || Math.abs(max) || 1) / steps);
  const step = values.every(Number.isInteger) ? Math.ceil(wanted) : wanted;
  const first = Math.floor(min / step);
  return range(Math.max(1, Math.ceil(max / step) - first) + 1).map((n) => (first + n) * step);
}

function drawPlot(picture: Picture, box: Box, { xTitle, yTitle, curves, limits = [] }: Plot): void {
  const xTicks = ticksFor(
    curves.flatMap(({ x }) => x),
    12,
  );
  const yTicks = ticksFor(
    [
      ...limits,
      ...curves.flatMap(({ y, satellites = [] }) => [...y, ...satellites.map(([, value]) => value)]),
    ],
    5,
  );
  const shareOf = (value: number, ticks: readonly number[]): number =>
    (value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0]);
  const across = (value: number): number => box.x + box.width * shareOf(value, xTicks);
  const down = (value: number): number => box.y + box.height * (1 - shareOf(value, yTicks));

  picture.text(box.x, box.y - 18, yTitle, { size: 16 });
  picture.text(box.x + box.width / 2, box.y + box.height + 36, xTitle, { anchor: 0.5 });
  for (const tick of yTicks) {
    picture.fill({ ...box, y: down(tick), height: 1 }, tick === 0 ? INK : FAINT);
    picture.text(box.x - 8, down(tick), label(tick, 6), { anchor: 1 });
  }
  for (const tick of xTicks)
    picture.text(across(tick), box.y + box.height + 15, label(tick, 6), { anchor: 0.5 });
  for (const limit of limits) {
    for (let x = box.x; x < box.x + box.width; x += 12)
      picture.fill({ x, y: down(limit) - 1, width: 7, height: 2 }, [200, 0, 0]);
  }
  const dot = (x: number, y: number, colour: Colour, size: number): void =>
    picture.line(across(x), down(y), across(x), down(y), colour, size);
  curves.forEach(({ name, x, y, style, satellites = [] }, index) => {
    const colour = PALETTE[index % PALETTE.length];
    for (const point of satellites) {
      dot(...point, colour, 7);
      dot(...point, [255, 255, 255], 4);
    }
    x.forEach((_, n) => {
      const before = Math.max(0, n - 1);
      if (style !== 'dots')
        picture.line(across(x[before]), down(y[before]), across(x[n]), down(y[n]), colour, 1.5);
      if (style !== 'line') dot(x[n], y[n], colour, style ? 7 : 5);
    });
    const [left, top] = [
      box.x + box.width + 22 + 96 * Math.floor(index / LEGEND_ROWS),
      box.y + 18 * (index % LEGEND_ROWS),
    ];
    picture.line(left, top, left + 12, top, colour, 3);
    picture.text(left + 19, top, name, { size: 13 });
  });
}
