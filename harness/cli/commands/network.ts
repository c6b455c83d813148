import type { Command } from 'commander';
import type { NetworkOptions } from '../../../analysis/network.js';
import { network } from '../../../analysis/network.js';
import { readTopology } from '../../../datasets/formats/topology.js';
import type { AnalysisFlags } from '../analysis-command.js';
import { analysisCommand, present } from '../analysis-command.js';
import { networkLines } from '../answers.js';
import { readOptions } from '../read-flags.js';

async function runNetwork(file: string, flags: AnalysisFlags & NetworkOptions): Promise<void> {
  const result = network(await readTopology(file, readOptions(flags)), flags);
  const unreachable = flags.from !== undefined && flags.to !== undefined && result.reachability.length === 0;
  const lines = [...networkLines(result), ...(unreachable ? [`${flags.from} does not reach ${flags.to}.`] : [])];
  present(result, lines, result.loops.length + result.blackHoles.length > 0 || unreachable, flags);
}

export function add(program: Command): void {
  analysisCommand(program, 'network <file>', 'find loops, black holes and reachability; exit 1 on a loop or black hole')
    .option('--packets <expression>', 'look only at these packets')
    .option('--from <device>', 'reachability from this device only')
    .option('--to <device>', 'reachability to this device only; with --from, exit 1 if there is none')
    .action(runNetwork);
}
