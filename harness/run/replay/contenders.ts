import { REPLAYERS } from '../../../engines/registry.js';
import type { ContenderOptions } from '../choose-engines.js';
import { chooseEngines } from '../choose-engines.js';
import type { ReplayMeasurement, ReplayTask, RunSettings } from '../messages.js';
import type { Source } from '../run-worker.js';
import { replayInWorker } from '../run-worker.js';
import type { Tracker } from '../tracker.js';
import { replayCommand } from './run-command.js';

/** Anything that can replay a trace: a built-in engine, a module or an executable. */
export interface ReplayContender {
  readonly id: string;
  /** Throws a RunFailure if it does not get to the end. */
  run(task: ReplayTask, settings: RunSettings, tracker: Tracker): Promise<ReplayMeasurement>;
}

function inWorker(id: string, source: Source): ReplayContender {
  return { id, run: (...run) => replayInWorker(source, ...run) };
}

export async function selectReplayers(options: ContenderOptions): Promise<ReplayContender[]> {
  const builtIn = REPLAYERS.map(({ id }) => ({ id, groups: ['all'] }));
  const { ids, outside } = await chooseEngines(builtIn, 'replay', options);
  return [
    ...ids.map((id) => inWorker(id, { engine: id, isModule: false })),
    ...outside.map(
      (engine): ReplayContender =>
        'argv' in engine
          ? { id: engine.id, run: (...run) => replayCommand(engine.argv, ...run) }
          : inWorker(engine.id, engine.source),
    ),
  ];
}
