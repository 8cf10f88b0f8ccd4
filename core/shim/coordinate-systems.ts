/** The axes of the first order: the scanner's X, Y and Z, or the target's read, phase and slice. */
export const COORDINATE_SYSTEMS = ['shim-cs', 'gradient-cs'] as const;
export type CoordinateSystem = (typeof COORDINATE_SYSTEMS)[number];
