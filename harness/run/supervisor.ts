import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { treePeakMiB } from './memory.js';
import type { Failure, RunSettings } from './messages.js';

/** How a run ended, when it gave no counts. */
export class RunFailure extends Error {
  constructor(
    readonly status: Failure,
    reason: string,
    /** What there were too many of, if it met a limit on the lattice. */
    readonly tooMany?: string,
  ) {
    super(reason);
  }
}

const POLL_MS = 50;
const KEPT_OUTPUT = 2000;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';
/** Its input ends when we die, however we die, and it then takes the measured process group with it. */
const GUARDIAN = 'read -r word || kill -s KILL -- "-$1"';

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

  /** `reportFd` is the descriptor whose lines `nextLine` gives. */
  constructor(
    [command, ...args]: readonly string[],
    reportFd: number,
    private readonly limits: Pick<RunSettings, 'timeoutSeconds' | 'memoryMiB'>,
  ) {
    const child = spawn(command!, args, { stdio: ['pipe', 'pipe', 'pipe', 'pipe'], detached: HAS_PROCESS_GROUPS });
    this.child = child;
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(`could not be started (${error.message})`));
      child.on('exit', (code, signal) => resolve(signal ? `was killed by ${signal}` : `exited with code ${code}`));
    });
    // Descendants could keep the pipes open after it has gone.
    child.on('exit', () => this.kill());
    child.stdin!.on('error', () => {});
    for (const fd of [1, 2].filter((other) => other !== reportFd)) {
      child.stdio[fd]!.on('data', (chunk) => {
        this.output = (this.output + chunk).slice(-KEPT_OUTPUT);
      });
    }
    this.reader = createInterface({ input: child.stdio[reportFd] as Readable })[Symbol.asyncIterator]();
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

  /** Starts the clock again. */
  allow(seconds: number): void {
    clearTimeout(this.timer);
    const failure = new RunFailure('timeout', `over the limit of ${this.limits.timeoutSeconds} s`);
    this.timer = setTimeout(() => this.stopFor(failure), Math.min(1000 * seconds, 2 ** 31 - 1));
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
    const lastWords = this.output
      .split('\n')
      .filter((line) => /\w/.test(line) && !/^\s+at |^Node\.js v/.test(line))
      .at(-1);
    throw new RunFailure(
      'error',
      `${end} before it gave a result${lastWords ? `: ${lastWords.trim().slice(0, 300)}` : ''}`,
    );
  }

  async dispose(): Promise<void> {
    clearTimeout(this.timer);
    clearInterval(this.poller);
    this.kill();
    await this.ended;
    this.guardian?.stdin?.end('done\n');
  }

  private outOfMemory(): RunFailure {
    return new RunFailure('out-of-memory', `over the limit of ${this.limits.memoryMiB} MiB`);
  }

  private stopFor(failure: RunFailure): void {
    this.breach ??= failure;
    this.kill();
  }

  private kill(): void {
    try {
      if (this.child.pid !== undefined) process.kill(HAS_PROCESS_GROUPS ? -this.child.pid : this.child.pid, 'SIGKILL');
    } catch {
      // It has gone already.
    }
  }
}
