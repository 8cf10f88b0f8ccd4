/** The words that settings and flags choose from. They stand apart so that reading flags loads no numerics. */
export const KERNEL_SHAPES = ['sphere', 'cross', 'line', 'cube', 'None'] as const;
export const SOFT_PROFILES = ['2levels', 'linear', 'gaussian'] as const;
export const CORD_SHAPES = ['cylinder', 'box', 'gaussian'] as const;
export const CONTRASTS = ['t1', 't2', 't2s', 'dwi', 'auto'] as const;
