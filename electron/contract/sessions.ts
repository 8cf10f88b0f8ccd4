import type { Step } from './index.ts';

export interface SessionHeader {
  readonly id: string;
  readonly name: string;
  readonly notes: string;
  readonly updatedAt: string;
  /** Where the operator left off. */
  readonly step: Step;
  readonly isSimulated: boolean;
}

export interface Deletion {
  /** The size of the images that nothing else used. */
  readonly freedBytes: number;
}
