// Going on with a run that is already in a folder.

import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { InputError } from '../../rules/model/input-error.js';
import { currentEnvironment, describeMachine } from '../record/environment.js';
import { ResultFolder } from '../record/result-folder.js';
import type { ResultFile } from '../record/schema.js';
import { wordsOf } from './command-line.js';
import { warn } from './output.js';
import type { RunFlags } from './run-flags.js';

/** A command with one of these says for itself which cells to run. */
const CHOOSES_CELLS = ['dataset', 'trace', 'engine', 'engineModule', 'engineCommand', 'quick'];
/** These say nothing about the run itself. */
const NOT_INHERITED = ['out', 'json', 'resume', 'budget'];

type Given = Record<string, unknown>;

export function openFolder(command: Command): ResultFolder {
  const { out, shard } = command.opts<RunFlags>();
  return new ResultFolder(
    out ?? join('out', command.name(), shard ? `shard-${shard.index}-of-${shard.count}` : ''),
    warn,
  );
}

export const isFromThisMachine = ({ environment }: ResultFile): boolean =>
  describeMachine(environment) === describeMachine(currentEnvironment());

export async function earlierRun(folder: ResultFolder, onAnyMachine = false): Promise<ResultFile | undefined> {
  const earlier = await folder.read();
  if (!earlier) return undefined;
  if (!onAnyMachine && !isFromThisMachine(earlier)) {
    throw new InputError(
      `was measured on other hardware (${describeMachine(earlier.environment)}); use another --out, then merge`,
      folder.file,
    );
  }
  if (earlier.environment.commit !== currentEnvironment().commit)
    warn(`${folder.file} was begun at commit ${earlier.environment.commit}; its rows are kept.`);
  return earlier;
}

/** The flags that were typed, without the defaults. */
function givenTo(command: Command): Given {
  return Object.fromEntries(
    Object.entries(command.opts()).filter(
      ([name]) => command.getOptionValueSource(name) === 'cli' && !NOT_INHERITED.includes(name),
    ),
  );
}

function parseStored(line: string, like: Command, file: string): Given {
  const [, name, ...words] = wordsOf(line);
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  for (const option of like.options) command.addOption(option);
  try {
    if (name === like.name()) return givenTo(command.parse(words, { from: 'user' }));
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
  }
  throw new InputError(
    `was begun by "${line}", which ${like.name()} cannot finish; say what to run with --dataset`,
    file,
  );
}

const choosesCells = (given: Given): boolean => CHOOSES_CELLS.some((name) => name in given);

/** With --resume: the earlier run, and its flags in the place of those that are not given again. */
export async function resumed<Flags extends RunFlags>(
  command: Command,
  folder: ResultFolder,
  onAnyMachine = false,
): Promise<{ flags: Flags; earlier?: ResultFile }> {
  const flags = command.opts<Flags & Given>();
  const earlier = flags.resume ? await earlierRun(folder, onAnyMachine) : undefined;
  const given = givenTo(command);
  if (!earlier?.run || choosesCells(given)) return { flags, earlier };
  const lines = [earlier.run.command, ...(earlier.run.laterCommands ?? [])];
  const inherited: Given = {};
  for (const line of lines.toReversed()) {
    warn(`Resuming ${line}`);
    const stored = parseStored(line, command, folder.file);
    for (const [name, value] of Object.entries(stored)) inherited[name] ??= value;
    if (choosesCells(stored)) break;
  }
  return { flags: { ...flags, ...inherited, ...given }, earlier };
}
