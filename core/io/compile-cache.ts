/** Imported first by each program, so that Node 22 or newer keeps the code that it compiles. Threads and forks inherit that. */
import module from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';

const { env, platform } = process;
const caches =
  (platform === 'win32' ? env.LOCALAPPDATA : env.XDG_CACHE_HOME) ||
  join(homedir(), platform === 'darwin' ? 'Library/Caches' : '.cache');

(module as Partial<typeof module>).enableCompileCache?.(
  (env.NODE_COMPILE_CACHE ??= join(caches, 'shimdesk')),
);
