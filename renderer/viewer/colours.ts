export interface ColourScale {
  readonly low: number;
  readonly high: number;
  readonly unit: string;
  /** Red, green and blue, in even steps from `low` to `high`. */
  readonly stops: readonly (readonly [number, number, number])[];
  /** The values are an image, which is drawn in place of the anatomy. */
  readonly isImage?: boolean;
  /** Its ends cannot be moved. */
  readonly isFixed?: boolean;
}

/** Blue through dark to orange, for a field. An even field is dark, as suits the room, and colour-blind eyes tell the two signs apart. */
export function diverging(limitHz: number): ColourScale {
  return {
    low: -limitHz,
    high: limitHz,
    unit: 'Hz',
    stops: [
      [150, 215, 255],
      [35, 125, 235],
      [22, 24, 32],
      [225, 105, 15],
      [255, 215, 130],
    ],
  };
}

/** Dark to bright, for what is never negative. */
export function sequential(high: number, unit: string): ColourScale {
  return {
    low: 0,
    high,
    unit,
    stops: [
      [20, 12, 50],
      [140, 40, 125],
      [225, 85, 95],
      [252, 165, 90],
      [252, 245, 170],
    ],
  };
}

/** For an image that is shown in place of a field. */
export function grey(high: number): ColourScale {
  return {
    low: 0,
    high,
    unit: '',
    isImage: true,
    isFixed: true,
    stops: [
      [0, 0, 0],
      [255, 255, 255],
    ],
  };
}

/** Its ends meet, as a phase's do. */
export const PHASE_SCALE: ColourScale = {
  low: -180,
  high: 180,
  unit: '°',
  isFixed: true,
  stops: [
    [235, 230, 235],
    [70, 130, 225],
    [40, 22, 52],
    [215, 100, 60],
    [235, 230, 235],
  ],
};

const ROUND_NUMBERS = [1, 1.5, 2, 3, 5, 7.5];

/** The next round number above (1) or below (−1) the end of a scale. */
export function steppedEnd(high: number, way: number): number {
  const decade = Math.floor(Math.log10(high));
  const ends = [-1, 0, 1].flatMap((shift) =>
    ROUND_NUMBERS.map((step) => +(step * 10 ** (decade + shift)).toPrecision(2)),
  );
  return (way > 0 ? ends.find((end) => end > high) : ends.findLast((end) => end < high)) ?? high;
}

export function gradientOf({ stops }: ColourScale): string {
  return `linear-gradient(to right, ${stops.map((colour) => `rgb(${colour.join(' ')})`).join(', ')})`;
}
