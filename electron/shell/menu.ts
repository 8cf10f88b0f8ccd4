import type { MenuItemConstructorOptions } from 'electron';

export interface MenuActions {
  /** Shows one of the page's routes, such as `#/new`. */
  show(route: string): void;
  guide(): void;
  about(): void;
}

export function menuTemplate(
  { show, guide, about }: MenuActions,
  platform: NodeJS.Platform,
): MenuItemConstructorOptions[] {
  const isMac = platform === 'darwin';
  return [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        { label: 'New session', accelerator: 'CmdOrCtrl+N', click: () => show('#/new') },
        { label: 'Saved sessions', accelerator: 'CmdOrCtrl+O', click: () => show('#/') },
        { label: 'Try the demo', click: () => show('#/demo') },
        { label: 'Settings', accelerator: 'CmdOrCtrl+,', click: () => show('#/settings') },
        { type: 'separator' },
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    {
      // Undo and redo are left out: as menu roles they would take Ctrl+Z from the brush.
      label: '&Edit',
      submenu: [{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }],
    },
    {
      label: '&View',
      submenu: [
        { role: 'reload' },
        { type: 'separator' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        { role: 'togglefullscreen' },
      ],
    },
    {
      label: '&Help',
      role: 'help',
      submenu: [
        { label: "Operator's guide", accelerator: 'F1', click: guide },
        { label: 'About ShimDesk', click: about },
      ],
    },
  ];
}
