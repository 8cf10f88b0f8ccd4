export const ORDER_TITLES = ['Frequency', 'First order', 'Second order', 'Third order'];

export function toggled(list: readonly number[], entry: number): number[] {
  return (list.includes(entry) ? list.filter((other) => other !== entry) : [...list, entry]).sort(
    (a, b) => a - b,
  );
}

export const SHIM_AXES = ['RAS', 'RAI', 'RPS', 'RPI', 'LAS', 'LAI', 'LPS', 'LPI'].map(
  (axes) => [axes, [...axes].join(', ')] as const,
);
