import { whyUnsupported } from '../../engines/engine.js';
import { BUILT_IN, builtInEngine, loadEngine } from '../../engines/registry.js';
import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import type { ContenderOptions, OutsideEngine } from './choose-engines.js';
import { chooseEngines } from './choose-engines.js';
import type { RunSettings } from './messages.js';
import { declaration, type ReportedDeclaration } from './reports.js';
import { runCommand } from './run-command.js';
import { RunFailure } from './run-failure.js';
import { buildInWorker } from './run-worker.js';
import type { SharedSlot } from './shared-builds.js';
import type { Measurement, Tracker } from './tracker.js';

/** Anything that can be benchmarked: a built-in engine, a module or an executable. */
export interface Contender {
  readonly id: string;
  /** Executables declare nothing. */
  readonly declaration?: ReportedDeclaration;
  /** The name of a first phase that it has in common with other engines. */
  readonly sharesBuild?: string;
  /** Whether it can take that phase over from another. */
  readonly resumes?: boolean;
  /** Throws a RunFailure if there are no counts. */
  run(matches: MatchSet, settings: RunSettings, tracker: Tracker, shared?: SharedSlot): Promise<Measurement>;
}

async function builtIn(id: string): Promise<Contender> {
  const engine = await loadEngine(id);
  return {
    id,
    declaration: declaration.parse(engine),
    sharesBuild: builtInEngine(id)!.sharesBuild,
    resumes: engine.resume !== undefined,
    async run(matches, settings, tracker, shared) {
      // Asked here too, to spare a process.
      const reason = whyUnsupported(engine, matches);
      if (reason !== undefined) throw new RunFailure('unsupported', reason);
      return buildInWorker({ engine: id, isModule: false }, matches, settings, tracker, shared);
    },
  };
}

function fromOutside(engine: OutsideEngine): Contender {
  const { id } = engine;
  return 'argv' in engine
    ? { id, run: (matches, settings, tracker) => runCommand(engine.argv, matches, settings, tracker) }
    : { id, declaration: engine.declaration, run: (...run) => buildInWorker(engine.source, ...run) };
}

export async function selectContenders(options: ContenderOptions): Promise<Contender[]> {
  const { ids, outside } = await chooseEngines(BUILT_IN, 'build', options);
  return [...(await Promise.all(ids.map(builtIn))), ...outside.map(fromOutside)];
}
