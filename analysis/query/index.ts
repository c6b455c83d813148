import { selectTables } from '../../datasets/rules/flatten.js';
import { groupBy, type RuleSet } from '../../datasets/rules/rule-set.js';
import { type Answer, answerOf, type RuleRef, refOf, type Sample, sampleOf } from '../answer.js';
import { type AnalysisOptions, createSets, onAnyEngine } from '../sets/choose-sets.js';

import { packetsOf } from '../sets/packet-sets.js';
import { type Outcome, outcomesOf, startingPackets } from '../walk/walk.js';
import { select } from './selection.js';

export interface QueryOptions extends AnalysisOptions {
  /** The chain, table or in-port to start at. By default, each at which packets start. */
  readonly chain?: string;
  /** Makes the query a check: every packet must meet this action. */
  readonly expect?: string;
}

export interface QueryOutcome extends Sample {
  readonly table: string;
  readonly action: string;
  /** False if some of these packets may meet another action instead. */
  readonly certain: boolean;
  readonly rules: readonly RuleRef[];
  /** Whether some of the packets meet the action as the table's default. */
  readonly byDefault: boolean;
  /** Null without `expect`. */
  readonly expected: boolean | null;
}

export interface QueryResult extends Answer, Sample {
  readonly outcomes: readonly QueryOutcome[];
  /** Null without `expect`. */
  readonly holds: boolean | null;
}

/** The whole action, its first word (`REJECT`), or a name that all its outputs have (`eth0`, `output:1`). */
function meets({ action, rule }: Outcome, expect: string): boolean {
  const wanted = expect.trim().toLowerCase();
  if (action.toLowerCase() === wanted) return true;
  const outputs = rule?.outputs ?? [];
  if (outputs.length === 0) return action.toLowerCase().split(' ')[0] === wanted;
  return outputs.every((output) =>
    output
      .toLowerCase()
      .split(' ')
      .includes(wanted.replace(/^(output:|port )/, '')),
  );
}

/** What happens to the packets that an expression picks, action by action. */
export function query(rules: RuleSet, expression: string, options: QueryOptions = {}): QueryResult {
  return onAnyEngine([rules], options, (chosen) => answerQuery(rules, expression, chosen), { pecsFirst: true });
}

function answerQuery(rules: RuleSet, expression: string, options: QueryOptions): QueryResult {
  const selection = select([rules], expression);
  const ruleSet = selection.ruleSets[0]!;
  const { layout } = ruleSet;
  const { expect } = options;
  const sets = createSets([ruleSet], selection.matches, options);
  const picked = sets.keep(sets.and(selection.packets(sets), sets.of(startingPackets(layout))));
  const outcomes = selectTables(ruleSet, options.chain).flatMap((table) => {
    const starting = sets.and(picked, sets.of(startingPackets(layout, table)));
    const groups = [...groupBy(outcomesOf(ruleSet, table, starting, sets, options), ({ action }) => action).values()];
    const unions = groups.map((group) => packetsOf(sets, group));
    let seen = sets.none;
    let contested = sets.none;
    for (const union of unions) {
      contested = sets.or(contested, sets.and(seen, union));
      seen = sets.or(seen, union);
    }
    return groups.map(
      (group, i): QueryOutcome => ({
        table: table.name,
        action: group[0]!.action,
        ...sampleOf(sets, layout, unions[i]!),
        certain: !sets.overlaps(unions[i]!, contested),
        rules: group.flatMap(({ rule }) => (rule ? [refOf(rule)] : [])),
        byDefault: group.some(({ rule }) => rule === null),
        expected: expect === undefined ? null : meets(group[0]!, expect),
      }),
    );
  });
  const holds = expect === undefined ? null : outcomes.every(({ expected }) => expected);
  return { ...sampleOf(sets, layout, picked), outcomes, holds, ...answerOf(sets, [ruleSet]) };
}
