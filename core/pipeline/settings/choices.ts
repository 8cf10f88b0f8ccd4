/** The words that settings and flags choose from. They stand apart so that reading flags loads no numerics. */

/**
 * Shimming Toolbox's names for its optimisers. Here all but the last are one solver, which reaches the optimum of any
 * criterion within every limit; `pseudo_inverse` is the same solver without limits.
 */
export const METHODS = ['least_squares', 'quad_prog', 'bfgs', 'slsqp', 'lin_lsq', 'pseudo_inverse'] as const;
export type Method = (typeof METHODS)[number];

/** The first two are built in; `prelude` is FSL's program. */
export const UNWRAPPERS = ['builtin', 'skimage', 'prelude'] as const;
export type UnwrapperName = (typeof UNWRAPPERS)[number];

export const READOUTS = ['auto', 'monopolar', 'bipolar'] as const;

/** `auto` separates water and fat where the echoes allow it and the subject shows both. */
export const FAT_MODES = ['auto', 'separate', 'ignore'] as const;
export type FatMode = (typeof FAT_MODES)[number];

/** What an image can be. `other` is never used for anything. */
export const ROLES = [
  'magnitude',
  'phase',
  'phaseDifference',
  'fieldMap',
  'real',
  'imaginary',
  'complex',
  'b1Map',
  'anatomy',
  'epi',
  'other',
] as const;
export type Role = (typeof ROLES)[number];

/** Those that a field map starts from. */
export const FIELD_ROLES: readonly Role[] = ['phase', 'phaseDifference', 'fieldMap', 'real', 'complex'];

/** What a ready map can be in. */
export const MAP_UNITS = ['Hz', 'rad/s', 'T', 'mT', 'G'] as const;
export type MapUnit = (typeof MAP_UNITS)[number];

export const DEMOS = ['head', 'breathing', 'b1', 'torso'] as const;
export type Demo = (typeof DEMOS)[number];

/** How the demo's shim is typed before its second field map. */
export const PRACTICE_RESCANS = ['right', 'slip'] as const;
export type PracticeRescan = (typeof PRACTICE_RESCANS)[number];
