import type { WithNotices } from '../../notice.ts';

export interface BidsReport extends WithNotices {
  /** Paths below the output folder, without their extensions. */
  readonly named: readonly string[];
  /** Each image that got no name, and why. */
  readonly unmatched: readonly string[];
  /** Why series could not be converted. */
  readonly faults: readonly string[];
}
