/** What a session computes and stores. */
import type { ScannerProfile } from '../../core/coils/profile.ts';
import type { Vec3 } from '../../core/image/affine.ts';
import type { IndexBox, Volume } from '../../core/image/volume.ts';
import type { WithNotices } from '../../core/notice.ts';
import type { B1Map } from '../../core/pipeline/field-map/b1.ts';
import type { FieldMap } from '../../core/pipeline/field-map/step.ts';
import type { Study } from '../../core/pipeline/import/study.ts';
import type { Mask } from '../../core/pipeline/mask/step.ts';
import type { Settings } from '../../core/pipeline/settings/schema.ts';
import type { ShimOutcome } from '../../core/pipeline/shim/outcome.ts';
import type { Rescan } from '../../core/pipeline/verify/step.ts';
import type { ConsoleCommand } from '../../core/report/console-commands.ts';
import type { ConsoleTable } from '../../core/report/console-values.ts';
import type { Plot } from '../../core/report/figures/plots.ts';
import type { PurposeFigure } from '../../core/report/purpose-figures.ts';
import type { B1Shim } from '../../core/shim/b1/shim.ts';
import type { Stored } from './stored.ts';

export type StoredVolume = Stored<Volume>;
export type StoredBackdrop = Stored<Backdrop>;

/** The grey image under a field, and how to show it. */
export interface Backdrop {
  readonly magnitude: Volume;
  readonly whiteLevel: number;
  readonly centreMm: Vec3;
  readonly frame: IndexBox;
}

/** What each step yields, with the scales and tables that its screen needs. */
export interface StepResults {
  readonly import: Study & {
    /** Data URLs, by the images' hashes. */
    readonly thumbnails: Readonly<Record<string, string>>;
  };
  readonly fieldMap: FieldMap &
    Backdrop & {
      /** What the scan tells of its scanner, for setting that up. */
      readonly blankScanner: ScannerProfile;
      readonly shimCounts?: readonly number[];
      /** Console units per count, X to XY, as far as the scan itself gives them. */
      readonly shimScales?: readonly (number | undefined)[];
      readonly limitHz: number;
      readonly noiseLimitHz: number;
      readonly residualLimitRad: number;
      readonly histogram: readonly number[];
    };
  /** With the field on the grid that the mask was drawn on. */
  readonly mask: Mask &
    Backdrop & {
      readonly field: Volume;
      /** The end of the colour scale for a B0 field in it. */
      readonly limitHz?: number;
      /** A data URL: the mask on the anatomy, in three small views. */
      readonly picture?: string;
    };
  readonly shim: ShimOutcome & {
    readonly limitHz: number;
    readonly histograms: { readonly before: readonly number[]; readonly after: readonly number[] };
    readonly tables: readonly ConsoleTable[];
    readonly commands: readonly ConsoleCommand[];
    readonly figures?: readonly PurposeFigure[];
    /** Of a real-time shim. */
    readonly breathing?: {
      readonly plots: { readonly trace: Plot; readonly response: Plot; readonly search?: Plot };
      readonly limitHz: number;
      readonly sdLimitHz: number;
      /** The changes per unit of pressure. */
      readonly tables: readonly ConsoleTable[];
      /** Each slice group at the lowest pressure, and then at the highest. */
      readonly extremes: readonly ConsoleTable[];
    };
  };
  readonly export: WithNotices & {
    readonly coefficientFiles: readonly { readonly name: string; readonly text: string }[];
  };
}

/** What a B1+ session has in place of a field map and a shim. `slot` names its place among the results. */
export interface B1Results {
  readonly b1Map: B1Map &
    Backdrop &
    WithNotices & {
      readonly slot: 'b1Map';
      readonly channels: readonly {
        readonly magnitude: Volume;
        readonly phaseDeg: Volume;
        readonly mean: number;
      }[];
      /** The ends of the colour scales for one channel and for their sum. */
      readonly channelLimit: number;
      readonly sumLimit: number;
    };
  readonly b1Shim: B1Shim & {
    readonly slot: 'b1Shim';
    readonly limit: number;
    readonly histograms: { readonly before: readonly number[]; readonly after: readonly number[] };
    /** For each of the four algorithms, its figures; null if it lacks its target or its SAR file. */
    readonly comparison: readonly (null | {
      readonly cv: number;
      readonly mean: number;
      readonly min: number;
      readonly sar: B1Shim['sar'];
    })[];
  };
}

export type Step = keyof StepResults;
/** What a session stores beside its steps. */
export interface AsideResults {
  readonly applied: AppliedRecord;
  readonly history: { readonly events: readonly HistoryEvent[] };
  readonly verification: Rescan & {
    readonly study: StepResults['import'];
    readonly plot: Plot;
    /** Why another iteration cannot start from here. */
    readonly obstacle?: string;
  };
}

export type Aside = keyof AsideResults;
export type Results = StepResults & B1Results & AsideResults;
export type StoredResults = Partial<Stored<Results>>;
export const STEPS = ['import', 'fieldMap', 'mask', 'shim', 'export'] as const satisfies readonly Step[];

/** A shim as it stood when the operator took its values. Verifying uses this, whatever has been tried since. */
export interface AppliedRecord {
  readonly appliedAt: string;
  /** Nobody took the values: they were simply the present ones when a verification was asked for. */
  readonly isAssumed?: boolean;
  readonly settings: Settings;
  readonly fieldMap: StepResults['fieldMap'];
  readonly mask: StepResults['mask'];
  readonly shim: StepResults['shim'];
}

export interface HistoryEvent {
  readonly kind: 'applied' | 'verified' | 'iterated';
  readonly at: string;
  readonly text: string;
  /** The session that an iteration made. */
  readonly sessionId?: string;
}
