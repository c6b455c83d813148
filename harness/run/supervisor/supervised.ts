import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { crashPlace } from '../crash-place.js';
import { processesMarked, type ThreadTimes, treeCpuSeconds, treePeakMiB, treeThreadTimes } from '../processes.js';
import type { RunSettings } from '../protocol.js';
import { RunFailure, timedOut } from '../run-failure.js';

const POLL_MS = 50;
/** After it has gone, how long its last lines may take to arrive. */
const DRAIN_MS = 250;
/** After its input ends, how long it may take to exit before we stop caring how it does. */
const EXIT_MS = 1500;
const MARK_NAME = 'PEC_BENCH_CELL';
const KEPT_OUTPUT = 2000;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';
/** Its input ends when we die, however we die, and it then takes the measured process group with it. */
const GUARDIAN = 'read -r word || kill -s KILL -- "-$1"';

export interface Launch {
  readonly argv: readonly string[];
  /** The descriptor whose lines `nextLine` gives. */
  readonly reportFd: number;
  /** Someone else's code, which may start processes that leave its group. */
  readonly isForeign: boolean;
}

/** A process under a time and a memory limit, both enforced from outside it. */
export class Supervised {
  peakMemoryMiB = 0;
  private readonly child: ChildProcess;
  private readonly guardian: ChildProcess | undefined;
  private readonly poller: NodeJS.Timeout;
  private readonly ended: Promise<string>;
  private readonly reader: AsyncIterator<string>;
  private timer: NodeJS.Timeout | undefined;
  private breach: RunFailure | undefined;
  private output = '';
  private hasEnded = false;
  private readonly mark: string | undefined;

  constructor(
    { argv: [command, ...args], reportFd, isForeign }: Launch,
    private readonly limits: Pick<RunSettings, 'timeoutSeconds' | 'memoryMiB'>,
  ) {
    this.mark = isForeign ? randomUUID() : undefined;
    const child = spawn(command!, args, {
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
      detached: HAS_PROCESS_GROUPS,
      // Node reads extra certificates whenever it starts, which takes as long as all the rest. Our own engines need none.
      env: { ...process.env, [MARK_NAME]: this.mark, ...(!isForeign && { NODE_EXTRA_CA_CERTS: undefined }) },
    });
    this.child = child;
    const lines = createInterface({ input: child.stdio[reportFd] as Readable });
    this.reader = lines[Symbol.asyncIterator]();
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(`could not be started (${error.message})`));
      child.on('exit', (code, signal) => resolve(signal ? `was killed by ${signal}` : `exited with code ${code}`));
    });
    child.on('exit', () => {
      this.kill();
      this.hasEnded = true;
      // A descendant that we cannot find may keep the pipes open for ever.
      setTimeout(() => lines.close(), DRAIN_MS).unref();
    });
    for (const stream of child.stdio) stream?.on('error', () => {});
    for (const fd of [1, 2].filter((other) => other !== reportFd)) {
      child.stdio[fd]!.on('data', (chunk) => {
        this.output = (this.output + chunk).slice(-KEPT_OUTPUT);
      });
    }
    if (HAS_PROCESS_GROUPS && child.pid !== undefined) {
      this.guardian = spawn('/bin/sh', ['-c', GUARDIAN, 'pec-bench-guardian', `${child.pid}`], {
        stdio: ['pipe', 'ignore', 'ignore'],
        detached: true,
      });
      this.guardian.on('error', () => {}).stdin!.on('error', () => {});
    }
    this.poller = setInterval(() => this.checkMemory(), POLL_MS);
  }

  write(input: string | Uint8Array, thenClose: boolean): void {
    if (thenClose) this.child.stdin!.end(input);
    else this.child.stdin!.write(input);
  }

  /** Through one of its further pipes, which go both ways. */
  nudge(fd: number): void {
    (this.child.stdio[fd] as Writable).write('\n');
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get threadTimes(): Map<string, ThreadTimes> {
    return this.child.pid === undefined ? new Map() : treeThreadTimes(this.child.pid);
  }

  /** Starts the clock again. */
  allow(seconds: number): void {
    clearTimeout(this.timer);
    const failure = timedOut(this.limits.timeoutSeconds);
    this.timer = setTimeout(() => this.stopFor(failure), Math.min(1000 * seconds, 2 ** 31 - 1));
  }

  get cpuSeconds(): number | null {
    return this.child.pid === undefined ? null : treeCpuSeconds(this.child.pid);
  }

  checkMemory(): void {
    if (this.child.pid !== undefined) this.notePeak(treePeakMiB(this.child.pid));
  }

  notePeak(memoryMiB: number): void {
    this.peakMemoryMiB = Math.max(this.peakMemoryMiB, memoryMiB);
    if (memoryMiB > this.limits.memoryMiB) this.stopFor(this.outOfMemory());
  }

  /** Throws if a limit has been broken. */
  checkLimits(): void {
    if (this.breach) throw this.breach;
  }

  /** Throws a RunFailure if there will be no more. */
  async nextLine(): Promise<string> {
    const { value, done } = await this.reader.next().catch(() => ({ value: '', done: true }));
    this.checkLimits();
    if (!done) return value;
    const end = await this.ended;
    this.checkLimits();
    if (/heap out of memory|heap limit/i.test(this.output)) throw this.outOfMemory();
    throw this.crashed(`${end} before it gave a result`);
  }

  /** Ends its input, and throws if it then fails. False if it does not exit at all, which is no fault. */
  async exitsCleanly(): Promise<boolean> {
    clearTimeout(this.timer);
    clearInterval(this.poller);
    this.child.stdin!.end();
    const end = await Promise.race([this.ended, sleep(EXIT_MS, undefined, { ref: false })]);
    if (end !== undefined && this.child.exitCode !== 0) throw this.crashed(`${end} after it gave a result`);
    return end !== undefined;
  }

  async dispose(): Promise<void> {
    clearTimeout(this.timer);
    clearInterval(this.poller);
    this.kill();
    await this.ended;
    for (const stream of this.child.stdio) stream?.destroy();
    this.guardian?.stdin?.end('done\n');
  }

  private crashed(how: string): RunFailure {
    const lines = this.output.split('\n').filter((line) => /\w/.test(line) && !/^\s+at |^Node\.js v/.test(line));
    const isUncaught = /^Node\.js v/m.test(this.output);
    const lastWords = (isUncaught && lines.findLast((line) => /^\w*Error\b/.test(line))) || lines.at(-1);
    const place = isUncaught ? crashPlace(this.output) : '';
    return new RunFailure('error', `${how}${lastWords ? `: ${lastWords.trim().slice(0, 300)}` : ''}${place}`);
  }

  private outOfMemory(): RunFailure {
    return new RunFailure('out-of-memory', `over the limit of ${this.limits.memoryMiB} MiB`);
  }

  private stopFor(failure: RunFailure): void {
    this.breach ??= failure;
    this.kill();
  }

  private kill(): void {
    const { pid } = this.child;
    if (pid === undefined || this.hasEnded) return;
    const strays = this.mark === undefined ? [] : processesMarked(`${MARK_NAME}=${this.mark}`);
    for (const target of [HAS_PROCESS_GROUPS ? -pid : pid, ...strays]) {
      try {
        process.kill(target, 'SIGKILL');
      } catch {
        // It has gone already.
      }
    }
  }
}
