import type { Row } from '../../record/schema.js';
import { type ContenderOptions, chooseEngines } from '../supervisor/choose-engines.js';
import { Executable } from '../supervisor/executable.js';
import { measureInWorker, type Source } from '../supervisor/worker-client.js';
import type { Contender, Work } from './work.js';

function inWorker<Task, R extends Row>(work: Work<Task, R>, source: Source): Contender<Task>['measure'] {
  return (fork) => {
    const { input, sharedBuild } = work.forWorker(fork);
    return measureInWorker({ ...source, work: work.name, settings: fork.settings, sharedBuild }, input, fork.tracker);
  };
}

function asExecutable<Task, R extends Row>(work: Work<Task, R>, argv: readonly string[]): Contender<Task>['measure'] {
  return async (fork) => {
    const executable = new Executable(argv, fork.settings, fork.tracker);
    try {
      const measurement = await work.measureExecutable(executable, fork);
      await executable.finish();
      return measurement;
    } finally {
      await executable.stop();
    }
  };
}

/** The built-in engines that the options name, and then the user's own. */
export async function selectContenders<Task, R extends Row>(
  work: Work<Task, R>,
  options: ContenderOptions,
): Promise<Contender<Task>[]> {
  const { ids, outside } = await chooseEngines(work.builtIn, work.name, options);
  const builtIn = ids.map(async (id) => ({
    id,
    ...(await work.describeBuiltIn?.(id)),
    measure: inWorker(work, { engine: id, isModule: false }),
  }));
  return [
    ...(await Promise.all(builtIn)),
    ...outside.map(({ id, ...engine }) =>
      'argv' in engine
        ? { id, measure: asExecutable(work, engine.argv) }
        : { id, declaration: engine.declaration, measure: inWorker(work, engine.source) },
    ),
  ];
}
