import type { Patient } from '../../core/formats/identity.ts';
import type { Remedy } from '../../core/notice-codes.ts';
import type { Notice } from '../../core/notice.ts';
import type { VoxelOffer } from '../../core/pipeline/import/companion-choice.ts';
import type { Age } from '../../core/pipeline/import/scan-time.ts';
import type { Demo } from '../../core/pipeline/settings/choices.ts';
import type { Settings } from '../../core/pipeline/settings/schema.ts';
import type { PurposeFigure } from '../../core/report/purpose-figures.ts';
import type { Step, StoredResults } from './results.ts';

export interface SessionHeader {
  readonly id: string;
  readonly name: string;
  readonly notes: string;
  readonly updatedAt: string;
  /** Where the operator left off. */
  readonly step: Step;
  readonly isSimulated: boolean;
}

/** What tells a session from the others in the list. */
export interface SessionSummary {
  /** A data URL. */
  readonly picture?: string;
  readonly scanner?: string;
  readonly region?: string;
  /** The figure that its present shim is judged by. */
  readonly figure?: PurposeFigure;
  readonly verdict?: NonNullable<StoredResults['verification']>['verdict'];
}

export interface ListedSession extends SessionHeader {
  readonly summary?: SessionSummary;
}

export interface Deletion {
  /** The size of the images that nothing else used. */
  readonly freedBytes: number;
}

export interface SessionView extends SessionHeader {
  readonly settings: Settings;
  /** The last result of each step, whether or not the settings have changed since. A verification is of the applied shim. */
  readonly results: StoredResults;
  /** The steps whose results follow from the present settings. */
  readonly current: readonly Step[];
  /** Changes with the scans and the settings. A request that names an earlier one is refused. */
  readonly revision: string;
  /** Whether the present shim is the one that was applied. */
  readonly isApplied: boolean;
  /** Those of the current steps, the most harmful first. */
  readonly notices: readonly SessionNotice[];
}

/** One study, in words. What its files do not state is left out. */
export interface StudyFacts {
  readonly patient?: Patient;
  /** The date and time at which it began. */
  readonly started: string;
  readonly scanner: string;
}

/** Whose a session's scans are, and which of its files are in use. None of it is stored. */
export interface ScanFacts {
  /** By `Series.study`. */
  readonly studies: Readonly<Record<string, StudyFacts>>;
  readonly map?: { readonly study: string; readonly acquired: string; readonly age?: Age };
  /** The series that are B1+ maps, the newest first. */
  readonly b1Maps?: readonly string[];
  readonly voxels: readonly VoxelOffer[];
  /** The title of the voxel that a preset takes. */
  readonly voxel?: string;
  /** The hash of the log that a real-time shim takes. */
  readonly log?: string;
  /** The names of the imported files, by their aliases. */
  readonly realNames?: Readonly<Record<string, string>>;
}

export type SessionPatch = Partial<Pick<SessionView, 'name' | 'step' | 'settings'>>;

/** How a job ended. The session is whole either way. */
export interface Outcome {
  readonly session: SessionView;
  readonly failure?: { readonly step: Step; readonly message: string };
}

export interface Progress {
  readonly fraction: number;
  readonly label: string;
}

export type ImportSource =
  | { readonly kind: 'demo'; readonly name?: Demo }
  | { readonly kind: 'dialog'; readonly zip?: boolean }
  | { readonly kind: 'inbox'; readonly key: string }
  | { readonly kind: 'upload'; readonly id: string };

/** What a shim would do in a mask: to the SD in Hz, or for B1+ to the coefficient of variation. */
export interface Estimate {
  readonly before: number;
  readonly after: number;
}

/** A notice at the step that raised it. */
export interface SessionNotice extends Notice {
  readonly step: Step | 'verify';
  readonly remedy?: Remedy;
  /** Of a stop that the operator has accepted. */
  readonly acceptedAt?: string;
}
