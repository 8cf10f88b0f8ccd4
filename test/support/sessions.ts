import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { ballDicom } from './phantoms.ts';

export const ALL_STEPS = ['import', 'fieldMap', 'mask', 'shim', 'export'];

/** `send` and `call` as `openApi` has them, for an app in a process of its own. */
export function clientOf(url, fetch = globalThis.fetch) {
  const send = (method, path, body) =>
    fetch(`${url}api/${path}`, { method, body: body instanceof Uint8Array ? body : JSON.stringify(body) });
  return { send, call: async (method, path, body) => (await send(method, path, body)).json() };
}

/** Sends files as the page does, and gives the source to import them from. */
export async function uploaded({ call }, files) {
  const { id } = await call('POST', 'uploads', { name: 'scans' });
  for (const [name, bytes] of files) await call('PUT', `uploads/${id}?path=${name}`, bytes);
  return { kind: 'upload', id };
}

/** Takes some scans through all five steps, and gives the session. */
export async function shimmed(api, name = 'Ball', files = ballDicom()) {
  const { id } = await api.call('POST', 'sessions', { name });
  await api.call('POST', `sessions/${id}/import`, await uploaded(api, files));
  const { session, failure } = await api.call('POST', `sessions/${id}/compute`, { step: 'export' });
  if (failure) throw new Error(failure.message);
  return session;
}

export async function bytesAt({ send }, path) {
  const response = await send('GET', path);
  if (!response.ok) throw new Error((await response.json()).message);
  return new Uint8Array(await response.arrayBuffer());
}

/** The coefficient files of a session's export, as text. */
export async function exportedValues(api, id) {
  const entries = Object.entries(unzipSync(await bytesAt(api, `sessions/${id}/export`)));
  return Object.fromEntries(
    entries.filter(([name]) => name.startsWith('coefs_')).map(([name, bytes]) => [name, strFromU8(bytes)]),
  );
}

/** The size of each file in `images`, by its name. */
export function imagesIn(dataFolder) {
  const folder = join(dataFolder, 'images');
  const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
  return Object.fromEntries(
    entries
      .filter((entry) => entry.isFile())
      .map(({ name, parentPath }) => [name, statSync(join(parentPath, name)).size]),
  );
}
