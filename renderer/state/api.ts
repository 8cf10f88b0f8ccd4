import type {
  Attachment,
  ConversionRequest,
  ImportSource,
  PracticeRescan,
  SessionPatch,
  SessionView,
  Settings,
  Step,
  StoredVolume,
} from '../../electron/contract/index.ts';
import { call, send } from './client.ts';

/** A session as a window shows it. A request about it is refused if another window has changed it since. */
export type Shown = Pick<SessionView, 'id' | 'revision'>;

const about = ({ id, revision }: Shown): { params: { id: string }; revision: string } => ({
  params: { id },
  revision,
});

export const api = {
  info: () => call('GET /info'),

  createSession: (name: string) => call('POST /sessions', { body: { name, isDraft: true } }),
  revision: (id: string) => call('GET /sessions/:id/revision', { params: { id } }),
  session: (id: string) => call('GET /sessions/:id', { params: { id } }),
  scanFacts: (id: string) => call('GET /sessions/:id/scans', { params: { id } }),
  changeSession: (shown: Shown, patch: SessionPatch) =>
    call('PATCH /sessions/:id', { ...about(shown), body: patch }),

  adoptScanner: (id: string) => call('POST /sessions/:id/scanner', { params: { id } }),
  importScans: (shown: Shown, source: ImportSource) =>
    call('POST /sessions/:id/import', { ...about(shown), body: source }),
  compute: (id: string, step: Step) => call('POST /sessions/:id/compute', { params: { id }, body: { step } }),
  readSeries: (id: string, series: string) =>
    call('POST /sessions/:id/series', { params: { id }, body: { id: series } }),
  estimate: (id: string, settings: Settings, signal: AbortSignal) =>
    call('POST /sessions/:id/estimate', { params: { id }, body: settings, signal }),
  adoptPreset: (shown: Shown, name: string) =>
    call('POST /sessions/:id/preset', { ...about(shown), body: { name } }),
  compare: (id: string, signal: AbortSignal) =>
    call('POST /sessions/:id/compare', { params: { id }, signal }),
  verify: (shown: Shown, source: ImportSource) =>
    call('POST /sessions/:id/verify', { ...about(shown), body: source }),
  accept: (id: string, stop: { code: string; message: string }) =>
    call('POST /sessions/:id/acceptances', { params: { id }, body: stop }),
  forgetResults: (id: string) => call('DELETE /sessions/:id/results', { params: { id } }),
  markApplied: (shown: Shown) => call('POST /sessions/:id/applied', about(shown)),
  practise: (shown: Shown, rescan: PracticeRescan) =>
    call('POST /sessions/:id/practice', { ...about(shown), body: { rescan } }),
  iterate: (id: string) => call('POST /sessions/:id/iteration', { params: { id } }),
  progress: (id: string) => call('GET /sessions/:id/job', { params: { id } }),
  cancel: (id: string) => call('DELETE /sessions/:id/job', { params: { id } }),

  saveExport: (shown: Shown) => call('POST /sessions/:id/export', about(shown)),
  report: async ({ id, revision }: Shown, of: 'applied' | 'present' = 'present') =>
    (await send('GET /sessions/:id/report', { params: { id }, revision, query: { of } })).blob(),
  exportArchive: async (shown: Shown) => (await send('GET /sessions/:id/export', about(shown))).blob(),

  readValues: (text: string) => call('POST /tools/console-values', { body: { text } }),
  readVoxel: (text: string) => call('POST /tools/console-voxel', { body: { text } }),
  readLimits: (text: string) => call('POST /tools/console-limits', { body: { text } }),
  addCoefficients: (...files: [Attachment, Attachment]) => call('POST /tools/add', { body: files }),
  convertCoefficients: (request: ConversionRequest) => call('POST /tools/convert', { body: request }),

  dicomToBids: (source: ImportSource, subject: string, folder: string) =>
    call('POST /tools/bids', { body: { source, subject, folder } }),
  mrsVoxel: (file: File) => call('POST /tools/mrs-voxel', { query: { name: file.name }, body: file }),

  startUpload: (name: string) => call('POST /uploads', { body: { name } }),
  upload: (id: string, path: string, file: Blob) =>
    call('PUT /uploads/:id', { params: { id }, query: { path }, body: file }),
  passOver: (id: string, path: string) =>
    call('POST /uploads/:id/unreadable', { params: { id }, query: { path } }),
  dropUpload: (id: string) => call('DELETE /uploads/:id', { params: { id } }),
  attach: async (file: File): Promise<Attachment> => ({
    name: file.name,
    ...(await call('POST /contents', { body: file })),
  }),
  saveFile: (name: string, content: Blob) => call('POST /downloads', { query: { name }, body: content }),
  content: async ({ hash }: Attachment) => (await send('GET /contents/:hash', { params: { hash } })).blob(),
  voxels: async ({ data }: StoredVolume) => {
    const reply = await send('GET /contents/:hash', { params: { hash: data.float32 } });
    return new Float32Array(await reply.arrayBuffer());
  },
};
