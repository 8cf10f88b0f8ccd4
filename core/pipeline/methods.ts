/**
 * Shimming Toolbox's names for its optimisers. Here the first three are one solver, which reaches the optimum of any
 * criterion within every limit; `pseudo_inverse` is the same solver without limits and without the penalty.
 */
export const METHODS = ['least_squares', 'quad_prog', 'bfgs', 'pseudo_inverse'] as const;
export type Method = (typeof METHODS)[number];
