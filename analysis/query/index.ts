import { everyStep } from '../../rules/model/behaviour.js';
import type { Device, Rule, Table } from '../../rules/model/device.js';
import type { Semantics } from '../../rules/model/semantics.js';
import { verdictWord } from '../../rules/model/verdicts.js';
import { inTime } from '../../rules/model/watch.js';
import {
  type Answer,
  answerOf,
  chainName,
  describeRewrites,
  distinctDoubts,
  doubtsOfFile,
  type RuleRef,
  refsIn,
} from '../answer.js';
import { inEitherOrder } from '../either-order.js';
import { type AnalysisOptions, onAnyEngine } from '../sets/choose-sets.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { overlapsAmong, unionOf } from '../sets/packet-sets.js';
import type { Sample } from '../traffic/index.js';
import { sampleOf } from '../traffic/index.js';
import { Conditions } from '../walk/conditions.js';
import { Delivery } from '../walk/deliverable.js';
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
  /** If so, the chains or tables whose policy it is. */
  readonly defaultOf?: readonly string[];
  /** Set on an outcome that is not expected, but has only packets that the kernel does not ordinarily deliver. */
  readonly isUndeliverable?: true;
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
  readonly verdict: 'holds' | 'fails' | 'undecided' | null;
  /** Where it fails: packets that surely do not meet the action. */
  readonly witness: (Sample & { readonly table: string }) | null;
  /** Where it is undecided: the lines that leave it so. */
  readonly undecided: readonly Doubt[];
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
  readonly hasDeliverable: boolean;
  /** Why some packets that may not meet the expected action have been left out of those. */
  readonly obstacles: string[];
  private readonly trace: Trace;
  private readonly fits: Fit[];
  private readonly openEnded: Doubt[];

  constructor(
    device: Device,
    readonly table: Table,
    picked: Packets,
    sets: PacketSets,
    options: QueryOptions & PathWalkOptions,
    assumptions: Set<string>,
  ) {
    const { expect } = options;
    const starting = sets.keep(sets.and(picked, sets.of(startingPackets(device, table))));
    const conditions = new Conditions(sets, { assumptions });
    const trace = new Trace(device, table, starting, sets, { ...options, conditions });
    const headers = trace.endings.map(({ packets }) => sets.forgetUnknowns(packets));
    const contested = overlapsAmong(sets, headers);
    const reasons = trace.endings.map((ending) =>
      trace.candidatesFor(ending).filter((reason) => trace.meets(reason, ending.packets)),
    );
    const rules = reasons.map((own) => [...new Set(own.flatMap(({ rule }) => rule ?? []))]);
    this.trace = trace;
    this.fits = trace.endings.map((ending, i) =>
      expect === undefined ? 'yes' : fit(ending, rules[i]!, expect, device.semantics),
    );
    const except = (left: Fit): Packets =>
      unionOf(
        sets,
        headers.filter((_, i) => this.fits[i] !== left),
      );
    const unexpected = except('yes');
    // Where all is as expected, it does not matter which packets can be delivered.
    const delivery = unexpected === sets.none ? undefined : new Delivery(device, table, trace.endings, sets);
    const deliverable = (packets: Packets): Packets => delivery?.deliverable(packets) ?? packets;
    this.doubtful = sets.keep(deliverable(unexpected));
    this.failing = sets.keep(sets.minus(this.doubtful, except('no')));
    this.hasDeliverable = deliverable(starting) !== sets.none;
    this.obstacles = delivery?.obstacles(unexpected) ?? [];
    const undeliverable = headers.map((own, i) => this.fits[i] !== 'yes' && deliverable(own) === sets.none);
    const refOf = refsIn(device);
    this.outcomes = trace.endings.map((ending, i): QueryOutcome => {
      // To put a set into words leaves much garbage, and a route table can have 50,000 outcomes.
      sets.tidy(() => [...headers, contested]);
      const becomes = describeRewrites(device, ending.sent.at(-1)?.rewrites ?? ending.rewrites);
      const defaultOf = [...new Set(reasons[i]!.flatMap((reason) => (reason.rule ? [] : chainName(reason.table))))];
      return {
        table: table.name,
        action: ending.action,
        ...(becomes ? { becomes } : {}),
        ...sampleOf(sets, device, headers[i]!, table.without),
        certain: !sets.overlaps(headers[i]!, contested),
        rules: rules[i]!.map(refOf),
        byDefault: defaultOf.length > 0,
        ...(defaultOf.length > 0 ? { defaultOf } : {}),
        ...(undeliverable[i] ? { isUndeliverable: true } : {}),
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
  return inTime(options, () =>
    inEitherOrder(
      [device],
      ([own]) =>
        withSoundAdvice(answerOn(own!, expression, options), (words) =>
          answerOn(own!, `(${expression}) and ${words}`, options),
        ),
      ({ outcomes }) => outcomes.map(({ table, action, packets, traffic }) => [table, action, packets, traffic]),
    ),
  );
}

function answerOn(device: Device, expression: string, options: QueryOptions): QueryResult {
  const selection = select([device], expression);
  return onAnyEngine(selection.devices, options, (sets) => answerQuery(selection, sets, options), {
    pecsFirst: true,
    extra: selection.matches,
  });
}

/** Tries the words that the doubts suggest, and keeps only as many as it takes to decide the check. If all together do not, none is advised. */
function withSoundAdvice(result: QueryResult, answerWith: (words: string) => QueryResult): QueryResult {
  const settles = (words: readonly string[]): boolean => {
    const answer = words.length > 0 ? answerWith(words.join(' and ')) : result;
    return answer.verdict !== 'undecided' && answer.outcomes.length > 0;
  };
  const suggested = [...new Set(result.undecided.flatMap(({ settledBy }) => settledBy ?? []))];
  let needed = settles(suggested) ? suggested : [];
  for (const word of needed) {
    const others = needed.filter((other) => other !== word);
    if (settles(others)) needed = others;
  }
  const undecided = result.undecided.map(({ settledBy, ...doubt }) =>
    needed.includes(settledBy!) ? { ...doubt, settledBy: needed.join(' and ') } : doubt,
  );
  return { ...result, undecided };
}

/** What leaves a check open whatever the rules do to the packets. */
function gapsOf(device: Device, answers: readonly TableAnswer[], options: QueryOptions): Doubt[] {
  const { file } = device;
  const ofStarts = answers.flatMap(({ table: { gap, fallback } }) =>
    gap && (fallback !== null || options.chain === undefined) ? [{ file, ...gap }] : [],
  );
  // To say that it holds for no packet at all would hide that the rules do something else.
  const obstacles = answers.some(({ hasDeliverable }) => hasDeliverable) ? [] : answers.flatMap((own) => own.obstacles);
  return [...doubtsOfFile(device, options), ...ofStarts, ...obstacles.map((reason) => ({ file, line: 1, reason }))];
}

function answerQuery(selection: Selection, sets: PacketSets, options: QueryOptions): QueryResult {
  const device = selection.devices[0]!;
  const picked = sets.keep(sets.and(selection.packets(sets), sets.of(startingPackets(device))));
  const assumptions = new Set<string>();
  const answers = startsOf(device, options).map(
    (table) => new TableAnswer(device, table, picked, sets, { ...options, given: selection.given }, assumptions),
  );
  const failed = answers.find(({ failing }) => failing !== sets.none);
  const gaps = gapsOf(device, answers, options);
  const isPartial = doubtsOfFile(device, options).length > 0;
  const isOpen = gaps.length > 0 || (!failed && answers.some(({ doubtful }) => doubtful !== sets.none));
  const verdict = options.expect === undefined ? null : isOpen ? 'undecided' : failed ? 'fails' : 'holds';
  const obstacles = verdict === 'holds' ? answers.flatMap((answer) => answer.obstacles) : [];
  return {
    ...sampleOf(sets, device, picked),
    outcomes: answers.flatMap(({ outcomes }) => outcomes.map((own) => (isPartial ? { ...own, certain: false } : own))),
    holds: verdict && verdict === 'holds',
    verdict,
    witness:
      verdict === 'fails'
        ? { table: failed!.table.name, ...sampleOf(sets, device, failed!.failing, failed!.table.without) }
        : null,
    undecided:
      verdict === 'undecided' ? distinctDoubts([...gaps, ...answers.flatMap((answer) => answer.doubts())]) : [],
    ...answerOf(sets.engine, [device], [...assumptions, ...obstacles]),
  };
}
