/** What the page may know of the hardware library. */
import type { BasisName } from '../../core/coils/bases.ts';
import type { MeasuredProfiles } from '../../core/coils/measured.ts';
import type { PatientPose, PatientPosition } from '../../core/coils/pose.ts';
import type { ScannerProfile } from '../../core/coils/profile.ts';
import type { Wire } from '../../core/coils/wires.ts';
import type { Volume } from '../../core/image/volume.ts';
import type { calibrateScanner } from '../../core/pipeline/hardware/measure-coil.ts';
import type { CoilProfile } from '../../core/pipeline/settings/hardware.ts';
import type { Attachment } from '../../core/pipeline/settings/mask.ts';
import type { Backdrop } from './results.ts';
import type { Stored } from './stored.ts';

export type { MeasurementPlan, WireDesign } from './hardware-requests.ts';
export type { CoilProfile, ScannerProfile };

export interface Library {
  readonly scanners: readonly Listed<ScannerProfile>[];
  readonly coils: readonly Listed<CoilProfile>[];
  readonly positions: readonly PatientPosition[];
  readonly channels: Readonly<Record<BasisName, readonly { name: string; order: number; unit: string }[]>>;
}

export interface ProfileEdit<Profile> {
  readonly profile: Profile;
  /** The name under which the library has it, if it does. */
  readonly replaces?: string;
}

export interface CoilFiles {
  readonly profiles: Attachment;
  readonly constraints: Attachment;
}

/** For the viewer: each channel's field in Hz per unit, with the end of its colour scale. */
export interface ChannelFields {
  readonly backdrop: Backdrop;
  readonly channels: readonly { name: string; unit: string; field: Volume; limit: number }[];
}

export interface DesignedCoil {
  readonly wires: readonly Wire[];
  /** Each channel's Hz/A in the middle of the grid. */
  readonly atCentre: readonly number[];
  readonly fields: Attachment;
  readonly view: ChannelFields;
}

export interface MeasurementScans {
  readonly id: string;
  /** The field maps, the oldest first. */
  readonly maps: readonly {
    id: string;
    description: string;
    time: string;
    fault?: string;
    shimCounts?: readonly number[];
    shimScales?: readonly (number | undefined)[];
  }[];
}

export interface MeasuredCoil extends MeasuredProfiles {
  readonly calibration?: ReturnType<typeof calibrateScanner>;
  readonly pose: PatientPose;
  readonly fields: Attachment;
  readonly view: ChannelFields;
}

export type StoredChannelFields = Stored<ChannelFields>;
export type StoredDesign = Stored<DesignedCoil>;
export type StoredMeasurement = Stored<MeasuredCoil>;

export interface Listed<Profile> {
  readonly profile: Profile;
  /** It comes with ShimDesk, and has not been edited. */
  readonly isBuiltIn: boolean;
}
