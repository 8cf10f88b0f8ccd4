/** The moments at which a slice can be taken to be acquired. */
export const TIMINGS = ['slice-middle', 'volume-middle', 'volume-start'] as const;
export type Timing = (typeof TIMINGS)[number];
