import { randomUUID } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimes,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { fileError, InputError } from '../../rules/model/input-error.js';
import { RESULTS_JSON, readResults, writeResults } from './files.js';
import { allRows, cellKey, isRung } from './rows.js';
import type { ResultFile, Row } from './schema.js';

const LOCK = '.pec-bench.lock';
const PREVIOUS = 'results.previous.json';
const OLDER = 'previous';
/** A lock is written at once, so one that is still unreadable after this long was left by a crash. */
const WRITING_MS = 5000;

/** A process on another host cannot be asked whether it lives, so each run touches its lock this often. */
const HEARTBEAT_MS = 10_000;
const SILENT_MS = 120_000;

/** A ladder is quickly run again, and one that turns out not to be needed is dropped. */
const isFinished = (row: Row): boolean => (row.status === 'ok' || row.status === 'wrong') && !isRung(row);
/** One measurement, even after more forks have been added to it, or a later engine has shown it to be wrong. */
const identity = (row: Row): string =>
  `${cellKey(row)} ${row.inputSha256} ${row.byFork?.calibrationSeconds?.[0] ?? row.calibrationSeconds}`;

interface Holder {
  readonly pid: number;
  readonly host: string;
}

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Why the lock cannot be taken over, if so. */
function heldBy(path: string): string | undefined {
  try {
    const { pid, host }: Holder = JSON.parse(readFileSync(path, 'utf8'));
    if (host === hostname()) return pid !== process.pid && isAlive(pid) ? `process ${pid}` : undefined;
    return Date.now() - statSync(path).mtimeMs < SILENT_MS ? `process ${pid} on ${host}` : undefined;
  } catch {
    return Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < WRITING_MS
      ? 'just starting'
      : undefined;
  }
}

/** A folder of results that one run at a time may write, and in which no finished row is ever lost. */
export class ResultFolder {
  readonly file: string;
  private readonly lock: string;
  /** The finished rows of the file as it is on disk; null if they are unknown. */
  private finished: readonly Row[] | null = null;

  constructor(
    readonly path: string,
    private readonly warn: (message: string) => void,
  ) {
    this.file = join(path, RESULTS_JSON);
    this.lock = join(path, LOCK);
    this.takeLock();
    const heartbeat = setInterval(() => utimes(this.lock, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref();
    process.on('exit', () => {
      clearInterval(heartbeat);
      rmSync(this.lock, { force: true });
    });
  }

  /** What is there, to go on with. */
  async read(): Promise<ResultFile | undefined> {
    const record = existsSync(this.file) ? await readResults(this.file) : undefined;
    this.finished = record ? allRows(record).filter(isFinished) : [];
    return record;
  }

  /** If that would drop a finished row, the old file is kept under another name. */
  save(record: ResultFile): void {
    const kept = new Set(allRows(record).map(identity));
    if (existsSync(this.file) && !this.finished?.every((row) => kept.has(identity(row)))) this.setAside();
    writeResults(this.path, record);
    this.finished = allRows(record).filter(isFinished);
  }

  private setAside(): void {
    const previous = join(this.path, PREVIOUS);
    try {
      if (existsSync(previous)) {
        const stamp = statSync(previous).mtime.toISOString().replace(/[:.]/g, '-');
        mkdirSync(join(this.path, OLDER), { recursive: true });
        renameSync(previous, join(this.path, OLDER, `results-${stamp}-${randomUUID().slice(0, 4)}.json`));
      }
      copyFileSync(this.file, previous);
    } catch (error) {
      throw fileError(error, previous);
    }
    this.warn(`The results that were there are now ${previous}.`);
  }

  private takeLock(): void {
    try {
      mkdirSync(this.path, { recursive: true });
    } catch (error) {
      throw fileError(error, this.path);
    }
    for (;;) {
      try {
        const holder: Holder = { pid: process.pid, host: hostname() };
        writeFileSync(this.lock, JSON.stringify(holder), { flag: 'wx' });
        return;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw fileError(error, this.path);
      }
      const holder = heldBy(this.lock);
      if (holder)
        throw new InputError(`another run is writing here (${holder}); wait for it, or give another --out`, this.path);
      rmSync(this.lock, { force: true });
    }
  }
}
