import { api } from './api.ts';

/**
 * Hands a file to the operator. The desktop asks where to, and throws if it cannot be written there; a browser
 * downloads it, and tells of a failure itself.
 *
 * @returns the file's path, its name alone in a browser, or nothing if the operator cancelled
 */
export async function download(name: string, content: Blob): Promise<string | undefined> {
  if ((await api.info()).hasNativeDialogs) return (await api.saveFile(name, content))?.path;
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(content),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return name;
}

/** A session's name as a file's: no path, nothing that Windows forbids, and within 255 bytes. */
export function fileNameFor(sessionName: string, ending: string): string {
  const safe = sessionName.replace(/[\p{Cc}\p{Cf}<>:"/\\|?*]|\.{2,}|^[. ]+/gu, '_');
  return [...safe].slice(0, 60).join('') + ending;
}
