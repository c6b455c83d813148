import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { InputError, quoted } from '../../datasets/rules/input-error.js';
import { unknownName } from '../../datasets/rules/nearest.js';
import { splitWords } from '../../datasets/rules/values/words.js';
import { whyUnsupported } from '../../engines/engine.js';
import { BUILT_IN, ENGINE_IDS, loadEngine } from '../../engines/registry.js';
import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import type { RunSettings } from './messages.js';
import { declaration, engineId, type ReportedDeclaration } from './reports.js';
import { runCommand } from './run-command.js';
import { describeModule, runWorker } from './run-worker.js';
import { RunFailure } from './supervisor.js';
import type { Measurement, Tracker } from './tracker.js';

/** Anything that can be benchmarked: a built-in engine, a module or an executable. */
export interface Contender {
  readonly id: string;
  /** Executables declare nothing. */
  readonly declaration?: ReportedDeclaration;
  /** Throws a RunFailure if there are no counts. */
  run(matches: MatchSet, settings: RunSettings, tracker: Tracker): Promise<Measurement>;
}

export interface ContenderOptions {
  readonly engine?: readonly string[];
  readonly engineModule?: readonly string[];
  /** Each as `ID=COMMAND`. */
  readonly engineCommand?: readonly string[];
}

async function builtIn(id: string): Promise<Contender> {
  const engine = await loadEngine(id);
  return {
    id,
    declaration: declaration.parse(engine),
    async run(matches, settings, tracker) {
      // Asked here too, to spare a process.
      const reason = whyUnsupported(engine, matches);
      if (reason !== undefined) throw new RunFailure('unsupported', reason);
      return runWorker({ engine: id, isModule: false }, matches, settings, tracker);
    },
  };
}

async function fromModule(path: string): Promise<Contender> {
  if (!existsSync(path)) throw new InputError('no such file', path);
  const url = pathToFileURL(path).href;
  const declared = await describeModule(url).catch((error) => {
    throw error instanceof RunFailure ? new InputError(error.message, path) : error;
  });
  return {
    id: declared.id,
    declaration: declared,
    run: (...run) => runWorker({ engine: url, isModule: true }, ...run),
  };
}

function fromCommand(text: string): Contender {
  const [, id = '', command = ''] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
  const argv = splitWords(command).map((word) => word.text);
  if (!engineId.safeParse(id).success || argv.length === 0)
    throw new InputError(`--engine-command takes ID=COMMAND, not ${quoted(text)}`);
  return { id, run: (...run) => runCommand(argv, ...run) };
}

/** The built-in engines named (all by default), then the user's own. */
export async function selectContenders({
  engine = ['all'],
  engineModule = [],
  engineCommand = [],
}: ContenderOptions): Promise<Contender[]> {
  const own = [...(await Promise.all(engineModule.map(fromModule))), ...engineCommand.map(fromCommand)];
  const known = [...ENGINE_IDS, ...own.map(({ id }) => id.toLowerCase())];
  const twice = known.find((id, i) => known.indexOf(id) !== i);
  if (twice !== undefined) throw new InputError(`two engines have the id ${quoted(twice)}`);
  const wanted = engine.map((id) => id.toLowerCase());
  const groups = BUILT_IN.flatMap((declared) => declared.groups);
  const unknown = wanted.find((id) => !groups.includes(id) && !known.includes(id));
  if (unknown !== undefined) throw unknownName('engine', unknown, known);
  const ids = BUILT_IN.filter(({ id, groups }) => [id, ...groups].some((name) => wanted.includes(name))).map(
    ({ id }) => id,
  );
  return [...(await Promise.all(ids.map(builtIn))), ...own];
}
