import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { resolveTraces, selectTraces, type TraceInput } from '../../../datasets/catalogue/traces.js';
import { displayName } from '../../../rules/formats/shared/decode.js';
import { readTrace } from '../../../rules/formats/traces/index.js';
import { ResultFolder } from '../../record/result-folder.js';
import { replayReport } from '../../report/replay-table.js';
import { selectReplayers } from '../../run/replay/contenders.js';
import { list, repeated } from '../options.js';
import { print, printJson, terminalWidth, warn } from '../output.js';
import { maxInputOption } from '../read-flags.js';
import { rebuildReport } from '../rebuild-report.js';
import type { RunFlags } from '../run-flags.js';
import { withRunFlags } from '../run-flags.js';
import { newReplayRecord, Session } from '../session.js';
import { openStore } from '../store-flags.js';

interface ReplayFlags extends RunFlags {
  readonly trace?: string[];
  readonly checkpoints?: number[];
  readonly maxInput?: number;
  readonly out: string;
}

function checkpointList(text: string, earlier: number[] = []): number[] {
  const items = list(text);
  // 2,000 would otherwise be read as two checkpoints.
  if (!items.every((item) => /^(0|[1-9]\d{0,14})$/.test(item)))
    throw new InvalidArgumentError('Expected numbers of updates, such as 2000,3840.');
  return [...earlier, ...items.map(Number)];
}

/** Traces are read before anything runs, so that a bad one is reported at once. */
async function fileInput(path: string, flags: ReplayFlags, taken: readonly string[]): Promise<TraceInput> {
  const { trace, notes } = await readTrace(path, flags.maxInput);
  for (const note of notes) warn(note);
  return { id: taken.includes(path) ? `./${path}` : displayName(path), provenance: 'file', load: async () => trace };
}

async function replay(flags: ReplayFlags): Promise<void> {
  const { trace: paths = [], checkpoints, json } = flags;
  const traces = selectTraces(flags.dataset ?? (paths.length > 0 ? [] : ['small']));
  const contenders = await selectReplayers(flags);
  const files: TraceInput[] = [];
  for (const path of new Set(paths))
    files.push(
      await fileInput(
        path,
        flags,
        traces.map(({ id }) => id),
      ),
    );
  const inputs = [...(await resolveTraces(traces, openStore(flags), { ...flags, warn })), ...files];
  const folder = new ResultFolder(flags.out, warn);
  const matrix = { inputs, contenders, checkpoints, warn };
  const session = new Session(
    folder,
    newReplayRecord(matrix, flags),
    flags,
    `The finished rows are in ${folder.file}.`,
  );
  await session.replay(matrix, json ? undefined : (rows) => print(`\n${replayReport(rows, terminalWidth())}`));
  if (json) printJson(session.record);
  await rebuildReport(folder.path, session.record);
}

export function add(program: Command): void {
  const command = program
    .command('replay')
    .description('time each rule change of an update trace (default: a small generated trace)')
    .option('--trace <path>', "a folder in APKeep's or Tulkun's format, or a Delta-net file; may be repeated", repeated)
    .option('--checkpoints <n,...>', 'after how many updates to compare counts, besides at the end', checkpointList)
    .addOption(maxInputOption())
    .option('--out <dir>', 'where to write the results and the report', join('out', 'replay'));
  withRunFlags(command, 'replay').action(replay);
}
