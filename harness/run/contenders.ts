import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { InputError, quoted } from '../../datasets/rules/input-error.js';
import { unknownName } from '../../datasets/rules/nearest.js';
import { splitWords } from '../../datasets/rules/values/words.js';
import { whyUnsupported } from '../../engines/engine.js';
import { BUILT_IN, builtInEngine, ENGINE_IDS, loadEngine } from '../../engines/registry.js';
import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import type { RunSettings } from './messages.js';
import { declaration, engineId, type ReportedDeclaration } from './reports.js';
import { runCommand } from './run-command.js';
import { RunFailure } from './run-failure.js';
import { describeModule, runWorker } from './run-worker.js';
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

export interface ContenderOptions {
  readonly engine?: readonly string[];
  readonly engineModule?: readonly string[];
  /** Each as `ID=COMMAND`. */
  readonly engineCommand?: readonly string[];
  /** For loading a module. */
  readonly timeout?: number;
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
      return runWorker({ engine: id, isModule: false }, matches, settings, tracker, shared);
    },
  };
}

async function fromModule(path: string, timeout: number | undefined): Promise<Contender> {
  if (!existsSync(path)) throw new InputError('no such file', path);
  const url = pathToFileURL(path).href;
  const declared = await describeModule(url, timeout).catch((error) => {
    if (!(error instanceof RunFailure)) throw error;
    throw new InputError(error.status === 'timeout' ? `loading it went ${error.message}` : error.message, path);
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
  return { id, run: (matches, settings, tracker) => runCommand(argv, matches, settings, tracker) };
}

/** The built-in engines named (all by default), then the user's own. */
export async function selectContenders({
  engine = ['all'],
  engineModule = [],
  engineCommand = [],
  timeout,
}: ContenderOptions): Promise<Contender[]> {
  const own = [
    ...(await Promise.all(engineModule.map((path) => fromModule(path, timeout)))),
    ...engineCommand.map(fromCommand),
  ];
  const known = [...ENGINE_IDS, ...own.map(({ id }) => id.toLowerCase())];
  const twice = known.find((id, i) => known.indexOf(id) !== i);
  if (twice !== undefined) throw new InputError(`two engines have the id ${quoted(twice)}`);
  const wanted = engine.map((id) => id.toLowerCase());
  // A user's engine may be called `plain`, and then the name means that engine.
  const groups = BUILT_IN.flatMap((declared) => declared.groups).filter(
    (name) => name === 'all' || !known.includes(name),
  );
  const unknown = wanted.find((id) => !groups.includes(id) && !known.includes(id));
  if (unknown !== undefined) throw unknownName('engine', unknown, [...new Set([...known, ...groups])]);
  const ids = BUILT_IN.filter((declared) =>
    wanted.some((name) => name === declared.id || (groups.includes(name) && declared.groups.includes(name))),
  ).map(({ id }) => id);
  return [...(await Promise.all(ids.map(builtIn))), ...own];
}
