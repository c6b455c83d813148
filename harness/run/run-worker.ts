import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import { explain } from '../record/schema.js';
import { type Job, type Message, REPORT_FD, type RunSettings } from './messages.js';
import { declaration, type ReportedDeclaration } from './reports.js';
import { RunFailure, Supervised } from './supervisor.js';
import { checkedCounts, type Measurement, type Tracker } from './tracker.js';

type Source = Pick<Job, 'engine' | 'isModule'>;

const WORKER = fileURLToPath(new URL('./worker.js', import.meta.url));
/** Starting and loading are not timed, but they must end. */
const LOADING_SECONDS = 30;
const DESCRIBING = { timeoutSeconds: LOADING_SECONDS, memoryMiB: 4096 };

function start(job: Job): Supervised {
  const limits = job.settings ?? DESCRIBING;
  const heap = `--max-old-space-size=${Math.max(64, Math.ceil(limits.memoryMiB))}`;
  const worker = new Supervised(
    [process.execPath, '--expose-gc', heap, WORKER, JSON.stringify(job)],
    REPORT_FD,
    limits,
  );
  worker.allow(Math.max(LOADING_SECONDS, limits.timeoutSeconds));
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
export async function describeModule(url: string): Promise<ReportedDeclaration> {
  const worker = start({ engine: url, isModule: true });
  try {
    const message = await nextMessage(worker);
    return checkedDeclaration(message.type === 'declared' ? message.declaration : undefined);
  } finally {
    await worker.dispose();
  }
}

export async function runWorker(
  source: Source,
  matches: MatchSet,
  settings: RunSettings,
  tracker: Tracker,
): Promise<Measurement> {
  const input = serialize(matches.packed);
  const worker = start({ ...source, settings });
  try {
    worker.write(input, true);
    for (;;) {
      const message = await nextMessage(worker);
      if (message.type === 'declared') {
        tracker.idleMemoryMiB = message.idleMemoryMiB;
        tracker.threads = checkedDeclaration(message.declaration).threads;
      } else if (message.type === 'phase') {
        if (message.phase === 'build') worker.allow(settings.timeoutSeconds);
        tracker.enter(message.phase);
      } else if (message.type === 'progress') {
        tracker.report(message.progress);
      } else {
        worker.notePeak(message.peakMemoryMiB);
        worker.checkLimits();
        return { ...message, counts: checkedCounts(message.counts) };
      }
    }
  } finally {
    await worker.dispose();
  }
}
