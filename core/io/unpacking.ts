import type { Stray } from './strays.ts';

/** What an archive has held so far. Those within it add to the same tally, so that nesting does not multiply the limits. */
export interface Tally {
  files: number;
  bytes: number;
}

export interface Unpacking {
  readonly signal?: AbortSignal;
  readonly tally?: Tally;
  /** Is told the path of the entry at hand, which a refusal may name. */
  readonly onEntry?: (path: string) => void;
  /** Takes the entries that are locked or are links. Without it, one such entry refuses the archive. */
  readonly passOver?: (stray: Stray) => void;
}
