import { SESSION_EXTENSION } from '../state/sessions-api.ts';

/** A session's name as a file's: no path, nothing that Windows forbids, and within 255 bytes. */
export function sessionFileName(name: string): string {
  const safe = name.replace(/[\p{Cc}\p{Cf}<>:"/\\|?*]|\.{2,}|^[. ]+/gu, '_');
  return [...safe].slice(0, 60).join('') + SESSION_EXTENSION;
}

export function sizeInWords(bytes: number): string {
  if (bytes >= 1e9) return `${(bytes / 1e9).toFixed(1)} GB`;
  return bytes >= 1e6 ? `${(bytes / 1e6).toFixed(1)} MB` : `${Math.ceil(bytes / 1e3)} kB`;
}
