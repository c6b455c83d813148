import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** Empty if the process has gone, or there is no /proc. */
function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return '';
  }
}

function highWaterMiB(pid: number): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readProc(`${pid}/status`))?.[1] ?? 0) / 1024;
}

/** Linux carries `maxRSS` over from the parent across exec, so it is only the fall-back. */
export function ownPeakMiB(): number {
  return highWaterMiB(process.pid) || process.resourceUsage().maxRSS / 1024;
}

function childrenOf(pid: number): number[] {
  try {
    return readdirSync(`/proc/${pid}/task`)
      .flatMap((task) => readProc(`${pid}/task/${task}/children`).split(' '))
      .filter(Boolean)
      .map(Number);
  } catch {
    return [];
  }
}

/** The peak resident memory of a process and its living descendants. Without /proc, its current memory; or else 0. */
export function treePeakMiB(pid: number): number {
  if (process.platform === 'linux')
    return childrenOf(pid).reduce((sum, child) => sum + treePeakMiB(child), highWaterMiB(pid));
  try {
    return Number(execFileSync('ps', ['-o', 'rss=', '-p', `${pid}`], { encoding: 'utf8' })) / 1024;
  } catch {
    return 0;
  }
}
