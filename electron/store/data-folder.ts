import { existsSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { decodeText } from '../../core/formats/text.ts';
import { readBytes, writeFile } from '../../core/io/files.ts';
import { checkFolder } from './folders.ts';

function usualFolder(): string {
  const { LOCALAPPDATA, XDG_DATA_HOME } = process.env;
  if (process.platform === 'win32')
    return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'ShimDesk');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'ShimDesk');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'shimdesk');
}

const pointerFile = (): string => join(usualFolder(), 'data-folder.txt');

/** The folder that the user chose for the next start, or else the usual one. */
export function chosenDataFolder(): string {
  return (existsSync(pointerFile()) && decodeText(readBytes(pointerFile())).trim()) || usualFolder();
}

/** Where sessions are kept. The window and the browser use the same place, so either shows the other's sessions. */
export function dataFolder(): string {
  const { SHIMDESK_DATA } = process.env;
  if (SHIMDESK_DATA) return resolve(SHIMDESK_DATA);
  const folder = chosenDataFolder();
  // Starting afresh in the place of a disk that is not connected would look like the loss of every session.
  if (folder !== usualFolder() && !existsSync(folder))
    throw new InputError(
      `The data folder ${folder} is not there. Connect its disk, or delete ${pointerFile()} to use the usual folder.`,
    );
  return folder;
}

/** @param folder empty for the usual one */
export function chooseDataFolder(folder: string): void {
  if (folder === '' || folder === usualFolder()) return rmSync(pointerFile(), { force: true });
  checkFolder(folder);
  writeFile(pointerFile(), `${folder}\n`);
}
