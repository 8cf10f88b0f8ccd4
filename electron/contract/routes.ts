/**
 * Every route under `/api`. Both the handlers and the page's calls take their types from here.
 *
 * A route has a `reply`, and may have a `body`, a `query` and reply `headers`. Its path names its parameters.
 * Bodies and replies are JSON, unless they are `Bytes`.
 */
import type { ScannerProfile } from '../../core/coils/profile.ts';
import type { OrientedBox } from '../../core/image/oriented-box.ts';
import type { Dependency } from '../../core/io/dependencies.ts';
import type { TestScan, TestStep } from '../../core/pipeline/hardware/test-scan.ts';
import type { BidsReport } from '../../core/pipeline/import/bids-report.ts';
import type { PlacedVoxel } from '../../core/pipeline/import/study.ts';
import type { PracticeRescan } from '../../core/pipeline/settings/choices.ts';
import type { CoilProfile } from '../../core/pipeline/settings/hardware.ts';
import type { Attachment } from '../../core/pipeline/settings/mask.ts';
import type { Settings } from '../../core/pipeline/settings/schema.ts';
import type { Strategy } from '../../core/pipeline/shim/compare.ts';
import type { AppInfo, Preferences, PresetEntry } from './app.ts';
import type { MeasurementPlan, TestScanRequest, WireDesign } from './hardware-requests.ts';
import type {
  CoilFiles,
  Library,
  MeasurementScans,
  ProfileEdit,
  StoredChannelFields,
  StoredDesign,
  StoredMeasurement,
} from './hardware.ts';
import type { InboxState, Received } from './inbox.ts';
import type { Step } from './results.ts';
import type {
  Deletion,
  Estimate,
  ImportSource,
  ListedSession,
  Outcome,
  Progress,
  ScanFacts,
  SessionPatch,
  SessionView,
} from './sessions.ts';
import type { ConversionRequest } from './tools.ts';

/** Stands for a file or a volume, which crosses as it is. */
export type Bytes = 'bytes';

export interface SettingsRoutes {
  'GET /info': { reply: AppInfo };
  'PUT /preferences': { body: Partial<Preferences>; reply: AppInfo };
  'PUT /data-folder': { body: { folder: string }; reply: AppInfo };
  'POST /folder-dialog': { reply: string | null };
  'GET /dependencies': { reply: Dependency[] };
  'GET /inbox': { reply: InboxState };
  'DELETE /inbox/:key': { reply: InboxState };
  'GET /received': { reply: Received };
  'DELETE /received': { reply: Received };
}

export interface SessionRoutes {
  /** With `summaries`, each has one, unless its results cannot be read. */
  'GET /sessions': {
    query: 'search' | 'limit' | 'summaries';
    reply: ListedSession[];
    headers: 'X-Total-Count';
  };
  'POST /sessions/file': { query: 'name'; body: Bytes; reply: SessionView };
  'GET /sessions/:id': { reply: SessionView };
  'GET /sessions/:id/revision': { reply: string };
  'GET /sessions/:id/scans': { reply: ScanFacts };
  'GET /sessions/:id/file': { reply: Bytes };
  'PUT /sessions/:id/notes': { body: { notes: string }; reply: null };
  'POST /sessions/:id/duplicate': { reply: SessionView };
  'DELETE /sessions/:id': { reply: Deletion };
}

/** On a route with a `guard`, the header `X-Revision` names the session as the page shows it. Without it, nothing is refused as stale. */
export interface WizardRoutes {
  /** A draft is listed once it has scans, a new name or notes. Otherwise it goes at the next start. */
  'POST /sessions': { body: { name: string; isDraft?: boolean }; reply: SessionView };
  'PATCH /sessions/:id': { guard: 'revision'; body: SessionPatch; reply: SessionView };
  'POST /sessions/:id/scanner': { reply: SessionView };
  'POST /sessions/:id/preset': { guard: 'revision'; body: { name: string }; reply: Outcome };
  'POST /sessions/:id/import': { guard: 'revision'; body: ImportSource; reply: Outcome };
  /** Converts a series that was only listed. */
  'POST /sessions/:id/series': { body: { id: string }; reply: Outcome };
  'POST /sessions/:id/compute': { body: { step: Step }; reply: Outcome };
  'DELETE /sessions/:id/results': { reply: SessionView };
  'POST /sessions/:id/estimate': { body: Settings; reply: Estimate | null };
  'POST /sessions/:id/compare': { reply: Strategy[] };
  'POST /sessions/:id/verify': { guard: 'revision'; body: ImportSource; reply: Outcome };
  'POST /sessions/:id/acceptances': { body: { code: string; message: string }; reply: SessionView };
  'POST /sessions/:id/applied': { guard: 'revision'; reply: SessionView };
  'POST /sessions/:id/practice': { guard: 'revision'; body: { rescan: PracticeRescan }; reply: Outcome };
  'POST /sessions/:id/iteration': { reply: SessionView };
  'GET /sessions/:id/job': { reply: Progress | null };
  'DELETE /sessions/:id/job': { reply: null };
  'GET /sessions/:id/export': { guard: 'revision'; reply: Bytes };
  'GET /sessions/:id/report': { guard: 'revision'; query: 'of'; reply: Bytes };
  'POST /sessions/:id/export': { guard: 'revision'; reply: { folder: string } | null };
}

/** Names travel in the query, since one such as ".." would not survive as part of a path. */
export interface PresetRoutes {
  'GET /presets': { reply: PresetEntry[] };
  'POST /presets': { body: { name: string; sessionId: string; replaces?: string }; reply: PresetEntry[] };
  'DELETE /presets': { query: 'name'; reply: PresetEntry[] };
  'GET /presets/file': { query: 'name'; reply: string };
  'POST /presets/read': { body: Attachment; reply: PresetEntry[] };
}

export interface HardwareRoutes {
  'GET /hardware': { reply: Library };
  'PUT /hardware/scanners': { body: ProfileEdit<ScannerProfile>; reply: Library };
  'DELETE /hardware/scanners/:id': { reply: Library };
  'POST /hardware/scanners/read': { body: Attachment; reply: ScannerProfile };
  'POST /hardware/scanners/file': { body: ScannerProfile; reply: string };
  'POST /hardware/scanners/fields': { body: ScannerProfile; reply: StoredChannelFields };
  'PUT /hardware/coils': { body: ProfileEdit<CoilProfile>; reply: Library };
  'DELETE /hardware/coils/:name': { reply: Library };
  'POST /hardware/coils/read': { body: CoilFiles; reply: CoilProfile };
  'POST /hardware/coils/files': { body: CoilProfile; reply: CoilFiles };
  'POST /hardware/coils/fields': { body: CoilProfile; reply: StoredChannelFields };
  'POST /hardware/coils/design': { body: WireDesign; reply: StoredDesign };
  'POST /hardware/measurements': { body: ImportSource; reply: MeasurementScans | null };
  'POST /hardware/test-scan': { body: TestScanRequest; reply: { step: TestStep[]; result?: TestScan } };
  'POST /hardware/measurements/:id': { body: MeasurementPlan; reply: StoredMeasurement };
}

export interface ToolRoutes {
  'POST /tools/console-voxel': { body: { text: string }; reply: OrientedBox };
  'POST /tools/mrs-voxel': { query: 'name'; body: Bytes; reply: PlacedVoxel };
  'POST /tools/console-values': { body: { text: string }; reply: Record<string, number> };
  'POST /tools/console-limits': { body: { text: string }; reply: Record<string, [number, number]> };
  /** Null if the desktop's dialog is cancelled. */
  'POST /tools/bids': {
    body: { source: ImportSource; subject: string; folder: string };
    reply: BidsReport | null;
  };
  'POST /tools/add': { body: [Attachment, Attachment]; reply: string };
  'POST /tools/convert': { body: ConversionRequest; reply: string };
}

export interface FileRoutes {
  'POST /uploads': { body: { name: string }; reply: { id: string } };
  'PUT /uploads/:id': { query: 'path'; body: Bytes; reply: null };
  'POST /uploads/:id/unreadable': { query: 'path'; reply: null };
  'DELETE /uploads/:id': { reply: null };
  'POST /contents': { body: Bytes; reply: { hash: string } };
  'GET /contents/:hash': { reply: Bytes };
  /** Saves a file where the desktop's dialog says. Null if that is cancelled. */
  'POST /downloads': { query: 'name'; body: Bytes; reply: { path: string } | null };
}

export interface Routes
  extends SettingsRoutes, SessionRoutes, WizardRoutes, PresetRoutes, HardwareRoutes, ToolRoutes, FileRoutes {
  /** Cancels the request that has this id in its `X-Request-Id` header, even if that has yet to arrive. */
  'DELETE /requests/:id': { reply: null };
}
