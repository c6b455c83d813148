// The measured process: one engine on one dataset or trace.

import { buffer } from 'node:stream/consumers';
import { deserialize } from 'node:v8';
import { type Engine, OutOfTime, WrongVerdict, whyUnsupported } from '../../engines/engine.js';
import { loadEngine, loadReplayer } from '../../engines/registry.js';
import type { ReplayEngine } from '../../engines/replayer.js';
import { Unsupported } from '../../engines/replayer.js';
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { MatchSet } from '../../engines/shared/elements/match-set.js';
import { Measurer } from './measurer.js';
import type { Job, Message } from './messages.js';
import { ownPeakMiB } from './processes.js';
import { RunFailure } from './run-failure.js';
import { send } from './send.js';

async function exportedBy(url: string): Promise<Engine & ReplayEngine> {
  const exported = await import(url);
  return exported.default ?? exported.engine ?? exported;
}

async function build(job: Job, idleMemoryMiB: number): Promise<void> {
  const engine = await (job.isModule ? exportedBy : loadEngine)(job.engine);
  if (typeof engine.build !== 'function')
    throw new Error('its default export is not an engine: it has no build function');
  const { id, description, elementTypes, features, yields, threads } = engine;
  send({ type: 'declared', declaration: { id, description, elementTypes, features, yields, threads }, idleMemoryMiB });
  if (!job.settings) return;
  const matches = new MatchSet(deserialize(await buffer(process.stdin)));
  const reason = whyUnsupported(engine, matches);
  if (reason !== undefined) throw new Unsupported(reason);
  await engine.load?.();
  send(await new Measurer(engine, matches, job.settings, job.sharing).measure());
}

async function replay(job: Job, idleMemoryMiB: number): Promise<void> {
  const engine = await (job.isModule ? exportedBy : loadReplayer)(job.engine);
  const { id, description } = engine;
  send({ type: 'declared', declaration: { id, description, elementTypes: [] }, idleMemoryMiB });
  if (!job.settings) return;
  if (typeof engine.replay !== 'function') throw new Unsupported('it has no replay function');
  const { ReplayMeasurer } = await import('./replay/measurer.js');
  const measurer = new ReplayMeasurer(engine, deserialize(await buffer(process.stdin)), job.settings);
  send({ type: 'replayed', measurement: await measurer.measure(job.checkpoints!) });
}

function failure(error: unknown): Message {
  const reason = error instanceof Error ? error.message : String(error);
  if (error instanceof OutOfTime) {
    send({ type: 'progress', progress: error.progress });
    return { type: 'failed', status: 'timeout', reason };
  }
  if (error instanceof Unsupported) return { type: 'failed', status: 'unsupported', reason };
  if (error instanceof RunFailure) return { type: 'failed', status: error.status, reason };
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
  await (job.work === 'replay' ? replay : build)(job, ownPeakMiB());
} catch (error) {
  send(failure(error));
}
process.exit(0);
