import { channel } from 'node:diagnostics_channel';

/** Published just before files are written, so that a command can hold Ctrl-C back until they are whole. */
export const writeStarts = channel('shimdesk:write');
