// What the system tells about a measured process and its descendants.

import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

/** The unit of the times in /proc, which Linux fixes for every program. */
const TICKS_A_SECOND = 100;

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

/** How long this thread has been ready to run while others had the processors. Null if the system does not say. */
export function ownWaitSeconds(): number | null {
  const nanoseconds = readProc('self/schedstat').split(' ')[1];
  return nanoseconds === undefined ? null : Number(nanoseconds) / 1e9;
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

/** The CPU time of a process and its descendants; null if the system does not say. */
export function treeCpuSeconds(pid: number): number | null {
  const stat = readProc(`${pid}/stat`);
  if (stat === '') return null;
  // After the name, which may hold spaces: its own user and system time, and those of the children that it waited for.
  const ticks = stat
    .slice(stat.lastIndexOf(')') + 2)
    .split(' ')
    .slice(11, 15)
    .reduce((sum, field) => sum + Number(field), 0);
  return childrenOf(pid).reduce((sum, child) => sum + (treeCpuSeconds(child) ?? 0), ticks / TICKS_A_SECOND);
}

/** The processes that have this `NAME=value` in their environment, which even a detached descendant inherits. */
export function processesMarked(mark: string): number[] {
  if (!existsSync('/proc/self/environ')) return [];
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name) && readProc(`${name}/environ`).includes(mark))
    .map(Number);
}
