import type { Command } from 'commander';
import { ENGINE_IDS, REPLAYERS } from '../../../engines/registry.js';
import { featuresOf, featureTable } from '../../report/features.js';
import { isPlain, nameOf } from '../../report/names.js';
import { toTerminal } from '../../report/render-terminal.js';
import type { ContenderOptions } from '../../run/supervisor/choose-engines.js';
import { BUILD } from '../../run/work/build.js';
import { selectContenders } from '../../run/work/contenders.js';
import { withOwnEngineFlags } from '../options.js';
import { print, printJson, terminalWidth } from '../output.js';

async function engines(flags: ContenderOptions & { json?: boolean }): Promise<void> {
  const declared = (await selectContenders(BUILD, { ...flags, engine: ENGINE_IDS })).flatMap(
    ({ declaration }) => declaration ?? [],
  );
  const replayers = REPLAYERS.map(({ id, label, description }) => ({ id, label, description }));
  if (flags.json) return printJson({ engines: declared, replayers });
  const rows = declared.map(({ id, description, elementTypes }) => [
    id,
    nameOf(id),
    description,
    elementTypes.join(', '),
  ]);
  print(
    toTerminal(
      {
        id: 'engines',
        title: 'Engines',
        caption: '',
        columns: ['Id', 'In reports', 'What it is', 'Element types, and tuples of them'],
        rows,
      },
      terminalWidth(),
    ),
  );
  const forReplay = {
    id: 'replayers',
    title: 'Engines for replay',
    caption: '',
    columns: ['Id', 'In reports', 'What it is'],
    rows: replayers.map(Object.values),
  };
  print(`\n${toTerminal(forReplay, terminalWidth())}`);
  print(`\n${toTerminal(featureTable(declared.filter(({ id }) => !isPlain(id)).map(featuresOf)), terminalWidth())}`);
}

export function add(program: Command): void {
  withOwnEngineFlags(program.command('engines'))
    .description('list the engines and their features')
    .option('--json', 'print JSON')
    .action(engines);
}
