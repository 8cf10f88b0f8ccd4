export interface ColourScale {
  readonly low: number;
  readonly high: number;
  readonly unit: string;
  /** Red, green and blue, in even steps from `low` to `high`. */
  readonly stops: readonly (readonly [number, number, number])[];
}

/** Blue through white to red, for a field. */
export function diverging(limitHz: number): ColourScale {
  return {
    low: -limitHz,
    high: limitHz,
    unit: 'Hz',
    stops: [
      [24, 64, 170],
      [96, 156, 232],
      [240, 240, 240],
      [240, 132, 100],
      [176, 16, 36],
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
      [50, 20, 100],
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
  stops: [
    [60, 20, 80],
    [80, 130, 200],
    [235, 230, 235],
    [200, 100, 80],
    [60, 20, 80],
  ],
};

export function gradientOf({ stops }: ColourScale): string {
  return `linear-gradient(to right, ${stops.map((colour) => `rgb(${colour.join(' ')})`).join(', ')})`;
}
