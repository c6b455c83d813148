// The measured process: one engine on one dataset.

import { buffer } from 'node:stream/consumers';
import { deserialize } from 'node:v8';
import { type Engine, OutOfTime, WrongVerdict, whyUnsupported } from '../../engines/engine.js';
import { loadEngine } from '../../engines/registry.js';
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { MatchSet } from '../../engines/shared/elements/match-set.js';
import { Measurer } from './measurer.js';
import type { Job, Message } from './messages.js';
import { ownPeakMiB } from './processes.js';
import { send } from './send.js';

async function engineOf({ engine, isModule }: Job): Promise<Engine> {
  if (!isModule) return loadEngine(engine);
  const exported = await import(engine);
  const found = exported.default ?? exported.engine ?? exported;
  if (typeof found.build !== 'function')
    throw new Error('its default export is not an engine: it has no build function');
  return found;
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
        ? await new Measurer(engine, matches, job.settings, job.sharing).measure()
        : { type: 'failed', status: 'unsupported', reason },
    );
  }
} catch (error) {
  send(failure(error));
}
process.exit(0);
