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
  };
}
