import type { Arrival } from '../../core/pipeline/import/arrivals.ts';
import type { Age } from '../../core/pipeline/import/scan-time.ts';
import type { StudyFacts } from './sessions.ts';

export interface ReceiverSettings {
  readonly isOn: boolean;
  readonly address: string;
  readonly port: number;
  readonly aeTitle: string;
  /** Each an AE title, or `title@address`. */
  readonly senders: readonly string[];
  /** The most that it keeps. By default, 5. */
  readonly capGb?: number;
}

export interface InboxSettings {
  /** Empty for none. */
  readonly folder: string;
  /** How long the folder's files must have been left alone. */
  readonly settleS: number;
  readonly receiver: ReceiverSettings;
}

/** What the receiver has kept. */
export interface Received {
  readonly bytes: number;
  readonly capGb: number;
}

export interface InboxEntry extends Omit<Arrival, 'paths' | 'identity'> {
  readonly study: StudyFacts;
  readonly age?: Age;
  /** It came in moments ago, and was not merely found when the inbox opened. */
  readonly isFresh: boolean;
}

export interface InboxState {
  /** What it is watching and listening on, in words. */
  readonly sources: readonly string[];
  readonly problems: readonly string[];
  /** What it passes over in the watched folder. */
  readonly notes?: readonly string[];
  /** How many series are still coming in. */
  readonly incomplete: number;
  /** The newest first. */
  readonly arrivals: readonly InboxEntry[];
}
