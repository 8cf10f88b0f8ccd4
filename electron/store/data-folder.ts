/** Where sessions are kept. The window and the browser use the same place, so either shows the other's sessions. */
import { existsSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError, messageOf } from '../../core/errors.ts';
import { decodeText } from '../../core/formats/text.ts';
import { ensureFolder, fileError, readBytes, writeFile } from '../../core/io/files.ts';
import { checkFolder } from './folders.ts';
import { isOnShare } from './shares.ts';

function usualFolder(): string {
  const { LOCALAPPDATA, XDG_DATA_HOME } = process.env;
  if (process.platform === 'win32')
    return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'ShimDesk');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'ShimDesk');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'shimdesk');
}

const pointerFile = (): string => join(usualFolder(), 'data-folder.txt');

/** The folder beside the portable build's program, whose launcher sets this variable. No other build has one. */
export function portableFolder(): string | undefined {
  const { PORTABLE_EXECUTABLE_DIR } = process.env;
  return PORTABLE_EXECUTABLE_DIR ? join(PORTABLE_EXECUTABLE_DIR, 'ShimDesk-data') : undefined;
}

/** The choice of that folder is kept inside it, so that it holds on any computer and under any drive letter. */
const markIn = (folder: string): string => join(folder, 'portable.txt');

/** The folder that the user chose for the next start, or else the usual one. */
export function chosenDataFolder(): string {
  const portable = portableFolder();
  if (portable && existsSync(markIn(portable))) return portable;
  return (existsSync(pointerFile()) && decodeText(readBytes(pointerFile())).trim()) || usualFolder();
}

/** Makes a folder if it is missing, and tries it. */
function prepared(folder: string): string {
  try {
    ensureFolder(folder);
  } catch (error) {
    throw fileError('write', folder, error);
  }
  checkFolder(folder);
  return folder;
}

export interface StartingFolder {
  /** It exists, and can be written. */
  readonly folder: string;
  /** Why the wanted folder cannot be used. `folder` is then the usual one, which needs the operator's consent. */
  readonly fault?: string;
}

export function startingFolder(): StartingFolder {
  const { SHIMDESK_DATA } = process.env;
  const [wanted, usual] = [SHIMDESK_DATA ? resolve(SHIMDESK_DATA) : chosenDataFolder(), usualFolder()];
  if (wanted === usual) return { folder: prepared(usual) };
  // Starting afresh in the place of a disk that is not connected would look like the loss of every session.
  let fault = `The data folder ${wanted} is not there. Connect its disk and start again, or delete ${pointerFile()} to forget it.`;
  try {
    if (SHIMDESK_DATA || existsSync(wanted)) return { folder: prepared(wanted) };
  } catch (error) {
    fault = `The data folder cannot be used. ${messageOf(error)}`;
  }
  try {
    return { folder: prepared(usual), fault };
  } catch (error) {
    throw new InputError(`${fault} The usual folder is no way out. ${messageOf(error)}`);
  }
}

/** What the operator should know of a data folder that is in use. */
export function dataFolderNotice(folder: string): string | undefined {
  return isOnShare(folder)
    ? `The data folder ${folder} is on a network share, where its database can be damaged. Choose a folder on a local disk in Settings, quit, and copy the contents there.`
    : undefined;
}

function refuseShare(folder: string): void {
  if (isOnShare(folder))
    throw new InputError(
      `${folder} is on a network share, where a database can be damaged. Choose a folder on a local disk.`,
    );
}

/** @param folder empty for the usual one */
export function chooseDataFolder(folder: string): void {
  const portable = portableFolder();
  if (folder && portable && relative(portable, folder) === '') {
    refuseShare(dirname(portable));
    return writeFile(
      markIn(portable),
      'While this file is here, ShimDesk keeps its data in this folder.\r\n',
    );
  }
  if (folder === '' || folder === usualFolder()) rmSync(pointerFile(), { force: true });
  else {
    refuseShare(folder);
    checkFolder(folder);
    writeFile(pointerFile(), `${folder}\n`);
  }
  if (portable) rmSync(markIn(portable), { force: true });
}
