import type {
  AppInfo,
  Attachment,
  ConversionRequest,
  Estimate,
  ImportSource,
  OrientedBox,
  Outcome,
  Progress,
  SessionView,
  Settings,
  Step,
  StoredVolume,
  Strategy,
} from '../../electron/contract/index.ts';

export async function send(
  method: string,
  path: string,
  body?: Blob | object,
  signal?: AbortSignal,
): Promise<Response> {
  const response = await fetch(`api/${path}`, {
    method,
    signal,
    body: body instanceof Blob ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Error('ShimDesk is not answering. Start it again; the session is saved.');
  });
  if (response.ok) return response;
  const { message } = (await response
    .json()
    .catch(() => ({ message: `The request failed (${response.status}).` }))) as { message: string };
  throw new Error(message);
}

export async function json<Reply>(method: string, path: string, body?: Blob | object): Promise<Reply> {
  return (await (await send(method, path, body)).json()) as Reply;
}

export type SessionPatch = Partial<Pick<SessionView, 'name' | 'step' | 'settings'>>;

export const api = {
  info: () => json<AppInfo>('GET', 'info'),

  createSession: (name: string) => json<SessionView>('POST', 'sessions', { name }),
  session: (id: string) => json<SessionView>('GET', `sessions/${id}`),
  changeSession: (id: string, patch: SessionPatch) => json<SessionView>('PATCH', `sessions/${id}`, patch),

  adoptScanner: (id: string) => json<SessionView>('POST', `sessions/${id}/scanner`),
  importScans: (id: string, source: ImportSource) => json<Outcome>('POST', `sessions/${id}/import`, source),
  compute: (id: string, step: Step) => json<Outcome>('POST', `sessions/${id}/compute`, { step }),
  estimate: async (id: string, settings: Settings, signal: AbortSignal) =>
    (await (await send('POST', `sessions/${id}/estimate`, settings, signal)).json()) as Estimate | null,
  adoptPreset: (id: string, name: string) => json<Outcome>('POST', `sessions/${id}/preset`, { name }),
  compare: async (id: string, signal: AbortSignal) =>
    (await (await send('POST', `sessions/${id}/compare`, {}, signal)).json()) as Strategy[],
  verify: (id: string, source: ImportSource) => json<Outcome>('POST', `sessions/${id}/verify`, source),
  iterate: (id: string) => json<SessionView>('POST', `sessions/${id}/iteration`),
  progress: (id: string) => json<Progress | null>('GET', `sessions/${id}/job`),
  cancel: (id: string) => json<null>('DELETE', `sessions/${id}/job`),

  saveExport: (id: string) => json<{ folder: string } | null>('POST', `sessions/${id}/export`),
  report: async (id: string) => (await send('GET', `sessions/${id}/report`)).blob(),
  exportArchive: async (id: string) => (await send('GET', `sessions/${id}/export`)).blob(),

  addCoefficients: (...files: [Attachment, Attachment]) => json<string>('POST', 'tools/add', files),
  convertCoefficients: (request: ConversionRequest) => json<string>('POST', 'tools/convert', request),

  mrsVoxel: (file: File) =>
    json<OrientedBox>('POST', `tools/mrs-voxel?name=${encodeURIComponent(file.name)}`, file),

  startUpload: (name: string) => json<{ id: string }>('POST', 'uploads', { name }),
  upload: (id: string, path: string, file: Blob) =>
    json<null>('PUT', `uploads/${id}?path=${encodeURIComponent(path)}`, file),
  dropUpload: (id: string) => json<null>('DELETE', `uploads/${id}`),
  attach: async (file: File): Promise<Attachment> => ({
    name: file.name,
    ...(await json<{ hash: string }>('POST', 'contents', file)),
  }),
  content: async ({ hash }: Attachment) => (await send('GET', `contents/${hash}`)).blob(),
  voxels: async ({ data }: StoredVolume) =>
    new Float32Array(await (await send('GET', `contents/${data.float32}`)).arrayBuffer()),
};
