import { join } from 'node:path';
import { type Command, Option } from 'commander';
import type { Answer } from '../../analysis/answer.js';
import { diff } from '../../analysis/diff.js';
import { diagram, MOST_NODES_TO_DRAW, toDot, toSvg } from '../../analysis/lattice.js';
import { type NetworkOptions, network } from '../../analysis/network.js';
import { type QueryOptions, query } from '../../analysis/query/index.js';
import { ANALYSIS_ENGINES } from '../../analysis/sets/choose-sets.js';
import { shadowed } from '../../analysis/shadowed/index.js';
import { writeAtomically } from '../../datasets/catalogue/store.js';
import { readRules } from '../../datasets/formats/read.js';
import { readTopology } from '../../datasets/formats/topology.js';
import { InputError } from '../../datasets/rules/input-error.js';
import { DEFAULT_LIMITS } from '../../datasets/rules/limits.js';
import { caveats, diffLines, networkLines, queryLines, shadowedLines } from './answers.js';
import { type ReadFlags, readingOption, readOptions, whole, withReadFlags } from './options.js';
import { exitWithFindingIf, print, printJson, printLines, warn } from './output.js';

type Flags = ReadFlags & QueryOptions & NetworkOptions & { readonly json?: boolean };

function present(answer: Answer, lines: readonly string[], isFinding: boolean, { json }: Flags): void {
  for (const note of answer.notes) warn(note);
  if (json) printJson(answer);
  else printLines([...lines, ...caveats(answer)]);
  exitWithFindingIf(isFinding);
}

async function runShadowed(file: string, flags: Flags): Promise<void> {
  const result = shadowed(await readRules(file, readOptions(flags)), flags);
  present(result, shadowedLines(result), result.shadowed.length > 0, flags);
}

async function runQuery(file: string, words: string[], flags: Flags): Promise<void> {
  const result = query(await readRules(file, readOptions(flags)), words.join(' '), flags);
  present(result, queryLines(result, flags.expect), result.holds === false, flags);
}

async function runDiff(older: string, newer: string, flags: Flags): Promise<void> {
  if (older === '-' && newer === '-') throw new InputError('only one of the two files can be standard input');
  const result = diff(await readRules(older, readOptions(flags)), await readRules(newer, readOptions(flags)), flags);
  present(result, diffLines(result), !result.equivalent, flags);
}

async function runNetwork(file: string, flags: Flags): Promise<void> {
  const result = network(await readTopology(file, readOptions(flags)), flags);
  const unreachable = flags.from !== undefined && flags.to !== undefined && result.reachability.length === 0;
  const lines = [...networkLines(result), ...(unreachable ? [`${flags.from} does not reach ${flags.to}.`] : [])];
  present(result, lines, result.loops.length + result.blackHoles.length > 0 || unreachable, flags);
}

async function runLattice(file: string, flags: Flags & { out?: string; svg?: boolean }): Promise<void> {
  const ruleSet = await readRules(file, readOptions(flags));
  for (const note of ruleSet.notes) warn(note);
  const nodes = diagram(ruleSet, flags);
  const render = (asSvg: boolean | undefined): Promise<string> | string => (asSvg ? toSvg(nodes) : toDot(nodes));
  const { out } = flags;
  const paths =
    out === undefined
      ? []
      : /\.(svg|dot|gv)$/i.test(out)
        ? [out]
        : [join(out, 'lattice.dot'), join(out, 'lattice.svg')];
  for (const path of paths) {
    writeAtomically(path, await render(/\.svg$/i.test(path)));
    warn(`Wrote ${path}.`);
  }
  if (flags.json) printJson({ nodes });
  else if (out === undefined) print(await render(flags.svg));
}

export function addAnalyses(program: Command): void {
  const analysis = (name: string, description: string): Command =>
    withReadFlags(program.command(name).description(description))
      .addOption(
        new Option('--engine <id>', 'ddnf answers without knowing which PECs are empty').choices(ANALYSIS_ENGINES),
      )
      .option('--max-pecs <n>', `most PECs (default: ${DEFAULT_LIMITS.maxPecs})`, whole)
      .option('--max-nodes <n>', `most BDD nodes (default: ${DEFAULT_LIMITS.maxNodes})`, whole)
      .option('--json', 'print JSON');
  const chain = ['--chain <name>', 'one chain, table or in-port (default: all)'] as const;
  analysis('shadowed <file>', 'find the rules that no packet reaches; exit 1 if there are any')
    .option(...chain)
    .addOption(readingOption())
    .action(runShadowed);
  analysis(
    'query <file> <expression...>',
    'show what happens to some packets, such as "dst=10.0.0.0/8 and not proto=icmp"',
  )
    .option(...chain)
    .addOption(readingOption())
    .option('--expect <action>', 'exit 1 unless all of them meet this action')
    .action(runQuery);
  analysis('diff <old> <new>', 'find the packets that two rule sets treat differently; exit 1 if there are any')
    .option(...chain)
    .addOption(readingOption())
    .action(runDiff);
  analysis('network <file>', 'find loops, black holes and reachability; exit 1 on a loop or black hole')
    .option('--packets <expression>', 'look only at these packets')
    .option('--from <device>', 'reachability from this device only')
    .option('--to <device>', 'reachability to this device only; with --from, exit 1 if there is none')
    .action(runNetwork);
  withReadFlags(program.command('lattice <file>').description("draw a small rule set's Hasse diagram"))
    .option(...chain)
    .addOption(readingOption())
    .option('--svg', 'print SVG rather than DOT')
    .option('--out <path>', 'write a .dot or .svg file, or both into a folder')
    .option('--max-pecs <n>', 'most PECs', whole, MOST_NODES_TO_DRAW)
    .option('--json', 'print the nodes as JSON')
    .action(runLattice);
}
