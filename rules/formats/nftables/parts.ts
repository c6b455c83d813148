// One rule of nftables can do several things in turn, and a map makes it do different things to different packets.
// Each becomes a part: the packets that come that far, and one action.

import { members } from '../../../engines/shared/elements/intervals.js';
import { fieldsWrittenBy } from '../../model/behaviour.js';
import { groupBy } from '../../model/group-by.js';
import { InputError, quoted } from '../../model/input-error.js';
import { PROTOCOLS } from '../../model/values/names.js';
import { limitKey } from '../iptables/other-matches.js';
import type { Effects, Setting } from '../netfilter/effects.js';
import { effectsOf, unknownEffects } from '../netfilter/effects.js';
import type { Outcome } from './actions.js';
import { change, rejection, translation } from './actions.js';
import { FIELDS, stateOf } from './fields.js';
import type { Context, Selection } from './selection.js';
import { elementsOf, fieldsIn, Selecting } from './selection.js';
import type { Expression, Statement, Test, Verdict } from './syntax.js';
import { show, showStatement } from './syntax.js';

export interface Part extends Outcome {
  readonly selection: Selection;
  /** The parts of one verdict map that jump. A packet takes one of them at most, whatever their chains do to it. */
  readonly choices?: readonly Part[];
}

export interface RuleContext extends Context {
  readonly setting: Setting;
  readonly hasSeveralNatChains: boolean;
}

type Pair = Extract<Expression, { is: 'pair' | 'map' }>;

const ENDINGS: Readonly<Record<string, Outcome>> = {
  accept: { action: 'ACCEPT', flow: 'stop', passes: 'surely' },
  drop: { action: 'DROP', flow: 'stop' },
  return: { action: 'RETURN', flow: 'return' },
  continue: { action: 'count', flow: 'continue' },
};
const REJECT_FAMILY: Readonly<Record<string, string>> = { icmp: 'ip reject', icmpv6: 'ip6 reject' };

/** The statement's map, and the statement with one of that map's answers in its place. */
function mapIn(statement: Statement): [Pair, (answer: Expression) => Statement] | undefined {
  if (statement.is === 'change' && statement.value.is === 'map')
    return [statement.value, (value) => ({ ...statement, value })];
  if (statement.is !== 'nat') return undefined;
  if (statement.address?.is === 'map') return [statement.address, (address) => ({ ...statement, address })];
  return statement.port?.is === 'map' ? [statement.port, (port) => ({ ...statement, port })] : undefined;
}

export class PartReader {
  private readonly selecting: Selecting;

  constructor(private readonly context: RuleContext) {
    this.selecting = new Selecting(context);
  }

  /** Returns at least one part, even for a rule that only counts. */
  partsOf(statements: readonly Statement[]): Part[] {
    const parts: Part[] = [];
    let selection = this.selecting.everything;
    let tests: Test[] = [];
    let isUsed = false;
    for (const statement of statements) {
      if (statement.is === 'quiet') continue;
      if (statement.is === 'test') {
        tests.push(statement);
        selection = this.selecting.passing(selection, statement);
        continue;
      }
      if (statement.is === 'gate') {
        if (statement.fills !== undefined)
          parts.push({
            selection,
            ...ENDINGS.continue!,
            feeds: [{ state: `set ${statement.fills}`, text: statement.text, fields: ['src', 'dst'] }],
          });
        if (!statement.alwaysPasses) selection = this.gated(selection, statement.text, statement.fills);
        continue;
      }
      const made = this.carryOut(selection, statement);
      for (const part of made) parts.push(part);
      isUsed = true;
      if (statement.is !== 'change' && statement.is !== 'notrack' && statement.is !== 'opaque') return parts;
      [selection, tests] = this.after(made, selection, tests, statement);
    }
    const logs = statements.some((statement) => statement.is === 'quiet' && statement.text.startsWith('log'));
    return isUsed ? parts : [...parts, { selection, action: logs ? 'LOG' : 'count', flow: 'continue' }];
  }

  /** The next part meets the packet as this one has left it. So tests of what was changed cannot be made again. */
  private after(
    made: readonly Part[],
    selection: Selection,
    tests: readonly Test[],
    statement: Statement,
  ): [Selection, Test[]] {
    const written = new Set(
      made.flatMap(({ steps = [], feeds = [] }) => [...fieldsWrittenBy(steps), ...feeds.map(({ state }) => state)]),
    );
    const isKept = ({ left }: Test): boolean =>
      !fieldsIn(left).some((name) => written.has(FIELDS.get(name)?.field ?? stateOf(name)!));
    const kept = tests.filter(isKept);
    const isSure = kept.length === tests.length && statement.is !== 'opaque' && !mapIn(statement);
    if (isSure) return [selection, kept];
    const again = kept.reduce((soFar, test) => this.selecting.passing(soFar, test), this.selecting.everything);
    const text = `the rule goes on after ${showStatement(statement)}`;
    return [
      { ...again, conditions: [...again.conditions, { name: 'a test before a change in one rule', text }] },
      kept,
    ];
  }

  private gated(selection: Selection, text: string, fills: string | undefined): Selection {
    const [, rate, burst] = /^limit rate (\d+ ?\/ ?\w+)(?: burst (\d+) packets)?$/.exec(text) ?? [];
    const name = /^(ct count|xt match "?\w+|[\w-]+)/.exec(text)?.[0].replace('"', '') ?? text;
    const condition = { name, text, key: rate && limitKey(rate.replaceAll(' ', ''), burst), keepsCount: true };
    return {
      ...selection,
      conditions: [...selection.conditions, condition],
      reads: fills === undefined ? selection.reads : [...selection.reads, `set ${fills}`],
    };
  }

  private carryOut(before: Selection, statement: Exclude<Statement, { is: 'test' | 'gate' | 'quiet' }>): Part[] {
    const { builder, family, setting, hasSeveralNatChains } = this.context;
    const having = (...fields: (string | undefined)[]): Selection =>
      this.selecting.having(
        before,
        fields.filter((field) => field !== undefined),
      );
    const goingOn = (selection: Selection, effects: Effects): Part[] => [
      { selection, action: showStatement(statement), flow: 'continue', ...effects },
    ];
    const [map, withAnswer] = mapIn(statement) ?? [];
    // If a statement changes the key of its own map, then a packet could meet two of its parts.
    const answers =
      map && !(statement.is === 'change' && fieldsIn(map.key).includes(statement.field))
        ? this.lookUp(before, map)
        : undefined;
    if (answers)
      return answers.flatMap(([selection, answer]) =>
        this.carryOut(selection, withAnswer!(answer) as typeof statement),
      );
    if (map)
      return this.carryOut(
        this.unlisted(before, map),
        withAnswer!({ is: 'unknown', text: show(map) }) as typeof statement,
      );
    switch (statement.is) {
      case 'verdict':
        return [this.verdict(before, statement)];
      case 'vmap':
        return this.verdictMap(before, { ...statement, is: 'map' });
      case 'reject': {
        const selection = having(
          Object.hasOwn(REJECT_FAMILY, statement.type ?? '') ? REJECT_FAMILY[statement.type!] : undefined,
        );
        const matches =
          statement.type === 'tcp reset'
            ? builder.narrow(selection.matches, 'proto', [members([PROTOCOLS.get('tcp')!])])
            : selection.matches;
        return [{ selection: { ...selection, matches }, ...rejection(statement, family) }];
      }
      case 'nat': {
        const written = statement.address && show(statement.address);
        const own =
          statement.family ??
          (/^\d+\.\d+\./.test(written ?? '') ? 'ip' : /^[\da-f]*:[\da-f]*:/i.test(written ?? '') ? 'ip6' : undefined);
        const selection = having(own && `${own} nat`);
        if (selection.matches.length === 0) return [{ selection, action: showStatement(statement), flow: 'stop' }];
        return [{ selection, ...translation(statement, setting.bits, hasSeveralNatChains) }];
      }
      case 'change': {
        const selection = having(statement.field, ...fieldsIn(statement.value));
        return goingOn(selection, selection.matches.length === 0 ? {} : change(statement, setting));
      }
      case 'notrack':
        return goingOn(before, effectsOf({ is: 'notrack' }, 'NOTRACK', setting));
      default:
        return [this.unknown(before, statement.text)];
    }
  }

  private unknown(before: Selection, text: string): Part {
    const conditions = [...before.conditions, { name: /^\S*/.exec(text)![0], text }];
    return {
      selection: { ...before, conditions },
      action: text,
      flow: 'stop',
      ...unknownEffects(text, this.context.setting),
    };
  }

  private unlisted(before: Selection, { key, data }: Pair): Selection {
    const selection = this.selecting.having(before, fieldsIn(key));
    const name = `the elements of ${data.is === 'named' ? show(data) : 'a map'}`;
    return { ...selection, conditions: [...selection.conditions, { name, text: `${show(key)} in ${show(data)}` }] };
  }

  /** For each answer of a map, the packets that get it. Undefined if the file does not tell. */
  private lookUp(before: Selection, { key, data }: Pair): [Selection, Expression][] | undefined {
    const elements = elementsOf(data, this.context);
    if (!elements || elements.length === 0 || elements.some(({ is }) => is === 'unknown')) return undefined;
    const stray = elements.find(({ is }) => is !== 'pair');
    if (stray) throw new InputError(`the element ${quoted(show(stray))} of a map has no value`);
    const pairs = (elements as Pair[]).filter((pair) => show(pair.key) !== '*');
    const having = (operator: string, own: readonly Pair[]): Selection =>
      this.selecting.passing(before, {
        is: 'test',
        left: key,
        operator,
        right: { is: 'set', items: own.map((pair) => pair.key) },
      });
    return [
      ...Array.from(groupBy(pairs, (pair) => show(pair.data)).values(), (own): [Selection, Expression] => [
        having('==', own),
        own[0]!.data,
      ]),
      ...(elements as Pair[])
        .filter((pair) => show(pair.key) === '*')
        .map((rest): [Selection, Expression] => [having('!=', pairs), rest.data]),
    ];
  }

  private verdict(selection: Selection, verdict: Verdict): Part {
    const { name, target } = verdict;
    if (name !== 'jump' && name !== 'goto') return { selection, ...ENDINGS[name]! };
    const chain = this.context.table.chains.get(target ?? '');
    if (!chain && this.context.isPartial) return this.unknown(selection, show(verdict));
    if (!chain)
      throw new InputError(`the chain ${quoted(target ?? '')} is never declared: is this only part of a rule set?`);
    if (chain.base) throw new InputError(`cannot jump to the base chain ${quoted(chain.name)}`);
    return { selection, action: chain.name, flow: name, target: chain.name };
  }

  private verdictMap(before: Selection, map: Pair): Part[] {
    const answers = this.lookUp(before, map);
    if (!answers)
      return [{ ...this.unknown(this.selecting.having(before, fieldsIn(map.key)), `vmap ${show(map.data)}`) }];
    const parts = answers.map(([selection, answer]) => {
      if (answer.is !== 'verdict') throw new InputError(`${quoted(show(answer))} is not a verdict`);
      return this.verdict(selection, answer);
    });
    const jumps = parts.filter(({ flow }) => flow === 'jump');
    const others = parts.filter(({ flow }) => flow !== 'jump');
    if (jumps.length <= 1) return [...others, ...jumps];
    const choices = jumps.map((part): Part => ({ ...part, flow: 'goto' }));
    const selection = { ...before, conditions: [], matches: jumps.flatMap((part) => part.selection.matches) };
    return [...others, { selection, action: 'vmap', flow: 'jump', choices }];
  }
}
