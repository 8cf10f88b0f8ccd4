import { dirname, extname, join } from 'node:path';
import { type BrowserWindow, dialog, type OpenDialogOptions } from 'electron';
import type { Dialogs } from '../routes/services.ts';

const FOLDER_TITLES = {
  import: 'Choose the folder with the scans',
  export: 'Choose where to save the shim',
  setting: 'Choose a folder',
};

export function nativeDialogs(window: BrowserWindow): Dialogs {
  const choose = async (options: OpenDialogOptions): Promise<string | undefined> =>
    (await dialog.showOpenDialog(window, options)).filePaths.at(0);
  let lastFolder = '';
  // The name of a scan often holds the patient's, so Windows must not list it among the recent files.
  return {
    chooseFolder: (purpose) =>
      choose({
        title: FOLDER_TITLES[purpose],
        properties: ['openDirectory', purpose === 'import' ? 'dontAddToRecent' : 'createDirectory'],
      }),
    chooseZip: () =>
      choose({
        title: 'Choose the zip with the scans',
        filters: [{ name: 'Zip or tar', extensions: ['zip', 'tar', 'gz', 'tgz'] }],
        properties: ['openFile', 'dontAddToRecent'],
      }),
    async chooseFile(name) {
      const extension = extname(name).slice(1);
      const { canceled, filePath } = await dialog.showSaveDialog(window, {
        title: `Save ${name}`,
        defaultPath: join(lastFolder, name),
        // Without a filter, Windows saves a renamed file with no extension.
        filters: extension ? [{ name: `.${extension} file`, extensions: [extension] }] : [],
        properties: ['createDirectory', 'showOverwriteConfirmation', 'dontAddToRecent'],
      });
      if (canceled) return undefined;
      lastFolder = dirname(filePath);
      return filePath;
    },
  };
}

export async function acceptsUsualFolder(fault: string, usualFolder: string): Promise<boolean> {
  const { response } = await dialog.showMessageBox({
    type: 'warning',
    title: 'ShimDesk',
    message: fault,
    detail: `ShimDesk can use its usual folder this time, ${usualFolder}. The other folder's sessions, profiles and settings are not in it, and stay as they are.`,
    buttons: ['Use the usual folder', 'Quit'],
    cancelId: 1,
    noLink: true,
  });
  return response === 0;
}
