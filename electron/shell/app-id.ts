/** Windows groups a window with the shortcut that has the same id, so the shell and the installer share it. */
export const APP_ID = 'org.shimdesk.app';
