// The measured process: one engine on one dataset.

import { writeSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { deserialize } from 'node:v8';
import {
  type Built,
  type Counts,
  type Engine,
  OutOfTime,
  type Progress,
  WrongVerdict,
  whyUnsupported,
} from '../../engines/engine.js';
import { loadEngine } from '../../engines/registry.js';
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { MatchSet } from '../../engines/shared/elements/match-set.js';
import { COUNT_KEYS } from '../record/rows.js';
import { ownPeakMiB } from './memory.js';
import { type Job, type Message, REPORT_FD, type RunSettings, UNSTEADY } from './messages.js';
import { type Sample, takeSamples } from './sampler.js';

const REPORT_EVERY_MS = 100;
/**
 * V8 throws compiled code away once no object of its shapes is alive, which would make every sample a cold one. So
 * the first result is kept, unless it is this large: then garbage is collected between runs, to stay within the limit.
 */
const LARGE_MIB = 200;

/** Synchronous, because an engine never yields to the event loop. */
function send(message: Message): void {
  for (let bytes = Buffer.from(`${JSON.stringify(message)}\n`); bytes.length > 0; ) {
    try {
      bytes = bytes.subarray(writeSync(REPORT_FD, bytes));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') process.exit(1);
    }
  }
}

async function engineOf({ engine, isModule }: Job): Promise<Engine> {
  if (!isModule) return loadEngine(engine);
  const exported = await import(engine);
  const found = exported.default ?? exported.engine ?? exported;
  if (typeof found.build !== 'function')
    throw new Error('its default export is not an engine: it has no build function');
  return found;
}

async function measure(engine: Engine, matches: MatchSet, settings: RunSettings): Promise<Message> {
  let first: { counts: Counts; peakMemoryMiB: number } | undefined;
  let lastReport = 0;
  const keptAlive: Built[] = [];
  const progress = (report: Progress): void => {
    if (performance.now() - lastReport < REPORT_EVERY_MS) return;
    lastReport = performance.now();
    send({ type: 'progress', progress: report });
  };
  const run = async (): Promise<Sample> => {
    if (first && (keptAlive.length === 0 || process.memoryUsage.rss() / 2 ** 20 > settings.memoryMiB / 2))
      globalThis.gc?.();
    send({ type: 'phase', phase: 'build' });
    const start = performance.now();
    const { maxPecs, seed, fieldOrder } = settings;
    const built = await engine.build(matches, {
      progress,
      maxPecs,
      seed,
      fieldOrder,
      deadline: start + 1000 * settings.timeoutSeconds,
    });
    const buildSeconds = (performance.now() - start) / 1000;
    let emptinessSeconds: number | null = null;
    if (built.checkEmptiness) {
      built.prepareCheck?.();
      send({ type: 'phase', phase: 'emptiness' });
      const checkStart = performance.now();
      await built.checkEmptiness();
      emptinessSeconds = (performance.now() - checkStart) / 1000;
    }
    const counts = built.counts();
    first ??= { counts, peakMemoryMiB: ownPeakMiB() };
    if (keptAlive.length === 0 && first.peakMemoryMiB < Math.min(LARGE_MIB, settings.memoryMiB / 4))
      keptAlive.push(built);
    if (COUNT_KEYS.some((key) => counts[key] !== first!.counts[key])) {
      throw new WrongVerdict(UNSTEADY);
    }
    return { buildSeconds, emptinessSeconds };
  };
  const timing = await takeSamples(run, settings.runs);
  return { type: 'done', timing, ...first! };
}

function failure(error: unknown): Message {
  const reason = error instanceof Error ? error.message : String(error);
  if (error instanceof OutOfTime) {
    send({ type: 'progress', progress: error.progress });
    return { type: 'failed', status: 'timeout', reason };
  }
  const noMemory = /allocation failed|Invalid (typed )?array length|\(OOM\)/i.test(reason);
  return {
    type: 'failed',
    status: error instanceof WrongVerdict ? 'wrong' : noMemory ? 'out-of-memory' : 'error',
    reason,
    tooMany: error instanceof LimitError ? error.what : undefined,
  };
}

try {
  const job: Job = JSON.parse(process.argv[2]!);
  const idleMemoryMiB = ownPeakMiB();
  const engine = await engineOf(job);
  const { id, description, elementTypes, features, yields, threads } = engine;
  send({ type: 'declared', declaration: { id, description, elementTypes, features, yields, threads }, idleMemoryMiB });
  if (job.settings) {
    const matches = new MatchSet(deserialize(await buffer(process.stdin)));
    const reason = whyUnsupported(engine, matches);
    if (reason === undefined) await engine.load?.();
    send(
      reason === undefined
        ? await measure(engine, matches, job.settings)
        : { type: 'failed', status: 'unsupported', reason },
    );
  }
} catch (error) {
  send(failure(error));
}
process.exit(0);
