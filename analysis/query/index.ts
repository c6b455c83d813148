import { everyStep } from '../../rules/model/behaviour.js';
import type { Device, Rule, Table } from '../../rules/model/device.js';
import type { Semantics } from '../../rules/model/semantics.js';
import { semanticsOf } from '../../rules/model/semantics.js';
import { verdictWord } from '../../rules/model/verdicts.js';
import { inTime } from '../../rules/model/watch.js';
import {
  type Answer,
  answerOf,
  describeRewrites,
  distinctDoubts,
  doubtsOfFile,
  type RuleRef,
  refOf,
} from '../answer.js';
import { type AnalysisOptions, onAnyEngine } from '../sets/choose-sets.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { overlapsAmong, unionOf } from '../sets/packet-sets.js';
import type { Sample } from '../traffic/index.js';
import { sampleOf } from '../traffic/index.js';
import { Conditions } from '../walk/conditions.js';
import type { Sent } from '../walk/packet-state.js';
import type { PathWalkOptions } from '../walk/path-walk.js';
import type { StartOptions } from '../walk/starts.js';
import { startingPackets, startsOf } from '../walk/starts.js';
import type { Doubt, Ending } from '../walk/trace.js';
import { Trace } from '../walk/trace.js';
import type { Selection } from './selection.js';
import { select } from './selection.js';

/**
 * Where `query` starts, what it expects, and its limits.
 *
 * @example
 * const options: QueryOptions = { expect: 'b' };
 * query(parseRules('10.0.0.0/8 a', 'routes'), 'dst=10.0.0.1', options).verdict; // 'fails'
 */
export interface QueryOptions extends AnalysisOptions, StartOptions {
  /** Makes the query a check: every packet must meet this action. */
  readonly expect?: string;
}

export interface QueryOutcome extends Sample {
  readonly table: string;
  readonly action: string;
  /** The fields that have been rewritten by then, if any. */
  readonly becomes?: Readonly<Record<string, string>>;
  /** False if some of these packets may meet another action instead. */
  readonly certain: boolean;
  readonly rules: readonly RuleRef[];
  /** Whether some of the packets meet the action as the table's default. */
  readonly byDefault: boolean;
  /** Null without `expect`. */
  readonly expected: boolean | null;
}

/**
 * What `query --json` prints.
 *
 * @example
 * const result: QueryResult = query(parseRules('10.0.0.0/8 a', 'routes'), 'dst=10.0.0.0/24');
 * result.outcomes[0]?.packets; // '256'
 */
export interface QueryResult extends Answer, Sample {
  readonly outcomes: readonly QueryOutcome[];
  /** True only if the verdict is `holds`. Null without `expect`. */
  readonly holds: boolean | null;
  readonly verdict?: 'holds' | 'fails' | 'undecided' | null;
  /** Where it fails: packets that surely do not meet the action. */
  readonly witness?: (Sample & { readonly table: string }) | null;
  /** Where it is undecided: the lines that leave it so. */
  readonly undecided?: readonly Doubt[];
}

type Fit = 'yes' | 'no' | 'maybe';

/** The whole action, its first word (`REJECT`), or a name that all its outputs have (`eth0`, `output:1`). */
function fit({ action, sent, isOpen }: Ending, rules: readonly Rule[], expect: string, semantics: Semantics): Fit {
  const wanted = expect.trim().toLowerCase();
  const asWritten =
    semantics.runsActionLists &&
    rules.length === 1 &&
    !everyStep(rules[0]!.steps!).some((step) => step.do === 'call') &&
    sent.length > 0;
  if (action.toLowerCase() === wanted || (asWritten && rules[0]!.action.toLowerCase() === wanted)) return 'yes';
  const typed = wanted.replace(/^(output:|port )/, '');
  const name =
    semantics.portAliases && Object.hasOwn(semantics.portAliases, typed) ? semantics.portAliases[typed]! : typed;
  const isNamed = ({ port, text }: Sent): boolean => (port ?? text).toLowerCase().split(' ').includes(name);
  if (sent.length === 0)
    return verdictWord(action.split(' ')[0]!) === verdictWord(wanted) ? 'yes' : isOpen ? 'maybe' : 'no';
  const astray = sent.filter((copy) => !isNamed(copy));
  if (astray.length === 0) return isOpen && !sent.some((copy) => copy.isOpen) ? 'maybe' : 'yes';
  if (semantics.picksOneOutput && astray.length < sent.length) return 'maybe';
  return astray.every((copy) => copy.isOpen) ? 'maybe' : 'no';
}

/** The answer for the packets that start at one table. */
class TableAnswer {
  readonly outcomes: QueryOutcome[];
  /** The packets that surely do not meet the expected action, and those that may not. */
  readonly failing: Packets;
  readonly doubtful: Packets;
  private readonly trace: Trace;
  private readonly fits: Fit[];
  private readonly openEnded: Doubt[];

  constructor(
    device: Device,
    readonly table: Table,
    picked: Packets,
    sets: PacketSets,
    options: QueryOptions & PathWalkOptions,
  ) {
    const { expect } = options;
    const starting = sets.keep(sets.and(picked, sets.of(startingPackets(device, table))));
    const trace = new Trace(device, table, starting, sets, { ...options, conditions: new Conditions(sets) });
    const headers = trace.endings.map(({ packets }) => sets.forgetUnknowns(packets));
    const contested = overlapsAmong(sets, headers);
    const reasons = trace.endings.map((ending) =>
      trace.candidatesFor(ending).filter((reason) => trace.meets(reason, ending.packets)),
    );
    const rules = reasons.map((own) => [...new Set(own.flatMap(({ rule }) => rule ?? []))]);
    this.trace = trace;
    this.fits = trace.endings.map((ending, i) =>
      expect === undefined ? 'yes' : fit(ending, rules[i]!, expect, semanticsOf(device)),
    );
    const except = (left: Fit): Packets =>
      unionOf(
        sets,
        headers.filter((_, i) => this.fits[i] !== left),
      );
    this.doubtful = sets.keep(except('yes'));
    this.failing = sets.keep(sets.minus(this.doubtful, except('no')));
    this.outcomes = trace.endings.map((ending, i): QueryOutcome => {
      const becomes = describeRewrites(device, ending.sent.at(-1)?.rewrites ?? ending.rewrites);
      return {
        table: table.name,
        action: ending.action,
        ...(becomes ? { becomes } : {}),
        ...sampleOf(sets, device, headers[i]!, table.without),
        certain: !sets.overlaps(headers[i]!, contested),
        rules: rules[i]!.map((rule) => refOf(rule, device)),
        byDefault: reasons[i]!.some(({ rule }) => rule === null),
        expected: expect === undefined ? null : this.fits[i] === 'yes',
      };
    });
    this.openEnded = trace.endings.flatMap((ending, i) =>
      this.fits[i] === 'maybe'
        ? rules[i]!.map(({ file, line }) => ({ file, line, reason: `where ${ending.action} leads is not in the file` }))
        : [],
    );
  }

  doubts(): Doubt[] {
    const met = this.trace.doubtsOn(this.doubtful);
    return [...met, ...this.openEnded.filter(({ line }) => !met.some((doubt) => doubt.line === line))];
  }
}

/** What happens to the packets that an expression picks, action by action. */
export function query(device: Device, expression: string, options: QueryOptions = {}): QueryResult {
  return inTime(options, () => {
    const selection = select([device], expression);
    return onAnyEngine(selection.devices, options, (sets) => answerQuery(selection, sets, options), {
      pecsFirst: true,
      extra: selection.matches,
    });
  });
}

function answerQuery(selection: Selection, sets: PacketSets, options: QueryOptions): QueryResult {
  const device = selection.devices[0]!;
  const picked = sets.keep(sets.and(selection.packets(sets), sets.of(startingPackets(device))));
  const answers = startsOf(device, options).map(
    (table) => new TableAnswer(device, table, picked, sets, { ...options, given: selection.given }),
  );
  const failed = answers.find(({ failing }) => failing !== sets.none);
  const ofFile = doubtsOfFile(device, options);
  const isOpen = ofFile.length > 0 || (!failed && answers.some(({ doubtful }) => doubtful !== sets.none));
  const verdict = options.expect === undefined ? null : isOpen ? 'undecided' : failed ? 'fails' : 'holds';
  return {
    ...sampleOf(sets, device, picked),
    outcomes: answers.flatMap(({ outcomes }) => outcomes),
    holds: verdict && verdict === 'holds',
    verdict,
    witness:
      verdict === 'fails'
        ? { table: failed!.table.name, ...sampleOf(sets, device, failed!.failing, failed!.table.without) }
        : null,
    undecided:
      verdict === 'undecided' ? distinctDoubts([...ofFile, ...answers.flatMap((answer) => answer.doubts())]) : [],
    ...answerOf(sets.engine, [device]),
  };
}
