import { existsSync, readFileSync } from 'node:fs';

/** Of this process and its threads. On Linux, `maxRSS` would start from that of the parent. */
export function peakMegabytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024;
}

// Loaded ahead of a command, this makes it print its peak as its last line.
if (process.env.REPORT_PEAK) process.on('exit', () => console.log(`\n${peakMegabytes()}`));
