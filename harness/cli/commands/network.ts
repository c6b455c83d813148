import type { Command } from 'commander';
import { network } from '../../../analysis/network/index.js';
import type { NetworkOptions } from '../../../analysis/network/result.js';
import { readTopology } from '../../../rules/formats/topology.js';
import type { AnalysisFlags } from '../analysis-command.js';
import { analysisCommand, present, watched } from '../analysis-command.js';
import { networkLines } from '../answers/network.js';
import type { Line } from '../paint.js';
import { readOptions } from '../read-flags.js';

async function runNetwork(file: string, flags: AnalysisFlags & NetworkOptions): Promise<void> {
  const [result, isHassel] = await watched(flags, async (watch) => {
    const topology = await readTopology(file, { ...readOptions(flags), ...watch() });
    return [network(topology, { ...flags, ...watch() }), topology.isWiredByPorts] as const;
  });
  const { loops, blackHoles, reachability, undecided } = result;
  const isCheck = flags.from !== undefined && flags.to !== undefined;
  const unreachable = isCheck && reachability.length + undecided.length === 0;
  // Hassel filters drop by having no rule, which must not drown the answer to a question about two ports.
  const holes = isCheck && isHassel ? 0 : blackHoles.length;
  const fails = isCheck && !reachability.some(({ certain }) => certain);
  const lines = (): Line[] => [
    ...networkLines(result),
    ...(unreachable ? [`${flags.from} does not reach ${flags.to}.`] : []),
  ];
  await present(result, { lines }, loops.length + holes + undecided.length > 0 || fails, flags);
}

export function add(program: Command): void {
  analysisCommand(program, 'network <file>', 'find loops, black holes and reachability; exit 1 on a loop or black hole')
    .option('--packets <expression>', 'look only at these packets')
    .option('--from <device>', 'reachability from this device or Hassel port only')
    .option('--to <device>', 'reachability to this device or Hassel port only; with --from, exit 1 if there is none')
    .action(runNetwork);
}
