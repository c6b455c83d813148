import type { Command } from 'commander';
import { builtInEngine, ENGINE_IDS } from '../../../engines/registry.js';
import { featuresOf, featureTable } from '../../report/features.js';
import { toTerminal } from '../../report/render-terminal.js';
import type { ContenderOptions } from '../../run/contenders.js';
import { selectContenders } from '../../run/contenders.js';
import { withOwnEngineFlags } from '../options.js';
import { print, printJson, terminalWidth } from '../output.js';

async function engines(flags: ContenderOptions & { json?: boolean }): Promise<void> {
  const declared = (await selectContenders({ ...flags, engine: ENGINE_IDS })).flatMap(
    ({ declaration }) => declaration ?? [],
  );
  if (flags.json) return printJson({ engines: declared });
  const rows = declared.map(({ id, description, elementTypes }) => [id, description, elementTypes.join(', ')]);
  print(
    toTerminal(
      {
        id: 'engines',
        title: 'Engines',
        caption: '',
        columns: ['Id', 'What it is', 'Element types, and tuples of them'],
        rows,
      },
      terminalWidth(),
    ),
  );
  print(
    `\n${toTerminal(featureTable(declared.filter(({ id }) => builtInEngine(id)?.variant !== 'plain').map(featuresOf)), terminalWidth())}`,
  );
}

export function add(program: Command): void {
  withOwnEngineFlags(program.command('engines'))
    .description('list the engines and their features')
    .option('--json', 'print JSON')
    .action(engines);
}
