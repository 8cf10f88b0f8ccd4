/** Blue through white to red, in even steps from the lower end of the scale to the upper. */
export const DIVERGING: readonly (readonly [number, number, number])[] = [
  [24, 64, 170],
  [96, 156, 232],
  [240, 240, 240],
  [240, 132, 100],
  [176, 16, 36],
];

export const DIVERGING_GRADIENT = `linear-gradient(to right, ${DIVERGING.map((colour) => `rgb(${colour.join(' ')})`).join(', ')})`;
