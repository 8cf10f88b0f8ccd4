import { existsSync, readFileSync } from 'node:fs';

/** Of this process and its threads. On Linux, `maxRSS` would start from that of the parent. */
export function peakMegabytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024;
}

/** Loaded ahead of a command, this makes it print its peak and its CPU time as its last line. Node 20 reads no TypeScript. */
export const USAGE_REPORTER = `data:text/javascript,${encodeURIComponent(`
  import { existsSync, readFileSync } from 'node:fs';
  ${String(peakMegabytes)}
  process.on('exit', () => {
    const { user, system } = process.cpuUsage();
    console.log('\\n' + JSON.stringify([peakMegabytes(), (user + system) / 1e6]));
  });
`)}`;
