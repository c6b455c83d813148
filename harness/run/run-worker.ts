import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import { explain } from '../record/schema.js';
import type { ReplayMeasurement, ReplayTask, Work } from './messages.js';
import { type Job, type Message, REPORT_FD, type RunSettings } from './messages.js';
import { declaration, type ReportedDeclaration } from './reports.js';
import { RunFailure } from './run-failure.js';
import type { SharedSlot } from './shared-builds.js';
import { Supervised } from './supervisor.js';
import { checkedCounts, type Measurement, type Tracker } from './tracker.js';

export type Source = Pick<Job, 'engine' | 'isModule'>;
type Outcome = Extract<Message, { type: 'done' | 'replayed' }>;

const WORKER = fileURLToPath(new URL('./worker.js', import.meta.url));
/** Starting, loading and the checks after a run are not timed, but they must end. */
const UNTIMED_SECONDS = 30;
/** What starting Node may take, besides the limit that someone else's module has for anything that it does. */
const START_SECONDS = 2;
const DESCRIBING_MIB = 4096;

type Limits = Pick<RunSettings, 'timeoutSeconds' | 'memoryMiB'>;

function untimedAllowance({ isModule }: Source, { timeoutSeconds }: Limits): number {
  return isModule ? timeoutSeconds + START_SECONDS : Math.max(UNTIMED_SECONDS, 2 * timeoutSeconds);
}

function start(job: Job, limits: Limits, fileFd?: number): Supervised {
  const heap = `--max-old-space-size=${Math.max(64, Math.ceil(limits.memoryMiB))}`;
  const argv = [process.execPath, '--expose-gc', heap, WORKER, JSON.stringify(job)];
  const worker = new Supervised({ argv, reportFd: REPORT_FD, isForeign: job.isModule, fileFd }, limits);
  worker.allow(untimedAllowance(job, limits));
  return worker;
}

async function nextMessage(worker: Supervised): Promise<Exclude<Message, { type: 'failed' }>> {
  const message: Message = JSON.parse(await worker.nextLine());
  if (message.type === 'failed') throw new RunFailure(message.status, message.reason, message.tooMany);
  return message;
}

function checkedDeclaration(declared: unknown): ReportedDeclaration {
  const { data, error } = declaration.safeParse(declared);
  if (error) throw new RunFailure('error', `not an engine: ${explain(error)}`);
  return data;
}

/** Loads a module in a process of its own, where it cannot harm the harness. */
export async function describeModule(
  url: string,
  work: Work,
  timeoutSeconds = UNTIMED_SECONDS,
): Promise<ReportedDeclaration> {
  const worker = start({ engine: url, isModule: true, work }, { timeoutSeconds, memoryMiB: DESCRIBING_MIB });
  try {
    const message = await nextMessage(worker);
    return checkedDeclaration(message.type === 'declared' ? message.declaration : undefined);
  } finally {
    await worker.dispose();
  }
}

/** Follows a worker through its phases, each under its limit, to its last message. */
async function runJob(
  job: Job & { readonly settings: RunSettings },
  input: Uint8Array,
  tracker: Tracker,
  shared?: SharedSlot,
): Promise<Outcome> {
  const { settings } = job;
  const worker = start(job, settings, shared?.fd);
  try {
    worker.write(input, true);
    for (;;) {
      const message = await nextMessage(worker);
      if (message.type === 'declared') {
        tracker.idleMemoryMiB = message.idleMemoryMiB;
        tracker.threads = checkedDeclaration(message.declaration).threads;
      } else if (message.type === 'phase') {
        worker.allow(settings.timeoutSeconds - message.spentSeconds);
        tracker.enter(message.phase, message.spentSeconds);
      } else if (message.type === 'untimed') {
        worker.allow(untimedAllowance(job, settings));
        tracker.enter('loading');
      } else if (message.type === 'shared') {
        shared?.fill(message.cost);
      } else if (message.type === 'progress') {
        tracker.report(message.progress);
      } else {
        worker.notePeak((message.type === 'done' ? message : message.measurement).peakMemoryMiB ?? 0);
        worker.checkLimits();
        if (job.isModule) await worker.exitsCleanly();
        return message;
      }
    }
  } finally {
    await worker.dispose();
  }
}

export async function buildInWorker(
  source: Source,
  matches: MatchSet,
  settings: RunSettings,
  tracker: Tracker,
  shared?: SharedSlot,
): Promise<Measurement> {
  const job = { ...source, work: 'build', settings, sharing: shared?.sharing } as const;
  const done = (await runJob(job, serialize(matches.packed), tracker, shared)) as Outcome & { type: 'done' };
  return { ...done, counts: checkedCounts(done.counts) };
}

export async function replayInWorker(
  source: Source,
  { trace, checkpoints }: ReplayTask,
  settings: RunSettings,
  tracker: Tracker,
): Promise<ReplayMeasurement> {
  const job = { ...source, work: 'replay', settings, checkpoints } as const;
  return ((await runJob(job, serialize(trace), tracker)) as Outcome & { type: 'replayed' }).measurement;
}
