// One rule of nftables can do several things in turn, and a map makes it do different things to different packets.
// Each becomes a part: the packets that come that far, and one action. Where it is not sure that a rule goes on, its later
// parts get a condition, and so may or may not apply.

import { fieldsWrittenBy } from '../../model/behaviour.js';
import { InputError, quoted } from '../../model/input-error.js';
import { limitKey } from '../iptables/other-matches.js';
import { type Effects, effectsOf, forgetHeader, type Setting, unknownEffects } from '../netfilter/effects.js';
import { forgetMark } from '../netfilter/marks.js';
import { change, type Outcome, rejection, translation } from './actions.js';
import { FIELDS } from './fields.js';
import { identityOf, keepsCount, settingText } from './identity.js';
import { type Lookup, MapReader, type Pair } from './maps.js';
import type { NatFacts } from './ruleset-facts.js';
import { type Context, Selecting, type Selection } from './selection.js';
import { type Expression, fieldsIn, type Statement, show, showStatement, type Test, type Verdict } from './syntax.js';
import { neededAtFront, powerOf, stateOf } from './traits.js';

export interface Part extends Outcome {
  readonly selection: Selection;
  /** The parts of one map after which packets go on. A packet takes one of them at most, whatever that does to it. */
  readonly choices?: readonly Part[];
}

export interface RuleContext extends Context, NatFacts {
  readonly setting: Setting;
}

/** What one statement does. */
interface Done {
  readonly parts: readonly Part[];
  /** The packets for which the rule goes on. */
  readonly next?: Selection;
  /** The jumps of a verdict map. They come after the rest of the rule, whose packets they might otherwise change. */
  readonly last?: readonly Part[];
}

type Of<K extends Statement['is']> = Extract<Statement, { is: K }>;

const ENDINGS: Readonly<Record<string, Outcome>> = {
  accept: { action: 'ACCEPT', flow: 'stop', passes: 'surely' },
  drop: { action: 'DROP', flow: 'stop' },
  return: { action: 'RETURN', flow: 'return' },
};
const COUNT: Outcome = { action: 'count', flow: 'continue' };

/** Gives the last part all the packets that are left, if one of the parts must apply. */
function withLastSure(parts: readonly Part[], { drawn }: Lookup): Part[] {
  const last = drawn ? parts.findLastIndex(({ selection }) => selection.matches.length > 0) : -1;
  return parts.map((part, i) => (i === last ? { ...part, selection: drawn! } : part));
}

function oneOf(choices: readonly Part[], before: Selection, action: string): Part {
  const matches = [...new Set(choices.flatMap(({ selection }) => selection.matches))];
  return { selection: { ...before, conditions: [], matches }, action, flow: 'jump', choices };
}

export class PartReader {
  private readonly selecting: Selecting;
  private readonly maps: MapReader;

  constructor(private readonly context: RuleContext) {
    this.selecting = new Selecting(context);
    this.maps = new MapReader(context, this.selecting);
  }

  /** Returns at least one part, even for a rule that only counts. */
  partsOf(statements: readonly Statement[]): Part[] {
    const start = this.selecting.having(this.selecting.everything, statements.flatMap(neededAtFront));
    let parts: readonly Part[] = [];
    let last: readonly Part[] = [];
    let selection: Selection | undefined = start;
    let tests: Test[] = [];
    for (const statement of statements) {
      if (!selection) break;
      if (statement.is === 'test') tests.push(statement);
      const done = this.carryOut(selection, statement);
      const written = this.writtenBy(done.parts);
      const isWritten = (field: string): boolean =>
        written.has(FIELDS.get(field)?.field ?? '') || written.has(stateOf(field)!);
      parts = parts.concat(done.parts);
      last = (done.last ?? []).concat(written.size > 0 ? last.map((part) => this.loosened(part, statement)) : last);
      selection = done.next;
      if (!selection?.fields.some(isWritten)) continue;
      // The next part meets the packet as this one has left it. So tests of what was changed cannot be made again.
      tests = tests.filter(({ left }) => !fieldsIn(left).some(isWritten));
      selection = this.goesOnAfter(
        tests.reduce((soFar, test) => this.selecting.passing(soFar, test), this.selecting.everything),
        statement,
      );
    }
    const onlyFills = parts.every(({ action }) => action === COUNT.action) && last.length === 0;
    if (!selection || !onlyFills) return parts.concat(last);
    const logs = statements.some((statement) => /^(log|xt target "\w*LOG")/.test(showStatement(statement)));
    return [...parts, { selection, ...COUNT, ...(logs ? { action: 'LOG' } : {}) }];
  }

  private writtenBy(parts: readonly Part[]): Set<string> {
    const goingOn = parts.flatMap((part) => part.choices ?? (part.flow === 'continue' || part.mayGoOn ? [part] : []));
    return new Set(
      goingOn.flatMap(({ steps = [], feeds = [] }) => [...fieldsWrittenBy(steps), ...feeds.map(({ state }) => state)]),
    );
  }

  private goesOnAfter(selection: Selection, statement: Statement): Selection {
    return this.selecting.provided(
      selection,
      'a test before a change in one rule',
      `the rule goes on after ${showStatement(statement)}`,
    );
  }

  private loosened(part: Part, statement: Statement): Part {
    return { ...part, selection: this.goesOnAfter(part.selection, statement) };
  }

  private carryOut(before: Selection, statement: Statement): Done {
    const { family, setting } = this.context;
    switch (statement.is) {
      case 'test':
        return { parts: [], next: this.selecting.passing(before, statement) };
      case 'verdict':
        return statement.name === 'continue' ? { parts: [], next: before } : { parts: this.verdict(before, statement) };
      case 'vmap':
        return this.verdictMap(before, { ...statement, is: 'map' });
      case 'reject':
        return {
          parts: [
            { selection: this.selecting.having(before, neededAtFront(statement)), ...rejection(statement, family) },
          ],
        };
      case 'nat':
        return this.nat(before, statement);
      case 'change':
        return this.change(before, statement);
      case 'notrack':
        return this.goingOn(before, statement, effectsOf({ is: 'notrack' }, 'NOTRACK', setting));
      case 'fill':
        return this.fill(before, statement);
      case 'xt':
        return this.extension(before, statement);
      default:
        return this.byPower(before, statement);
    }
  }

  private goingOn(selection: Selection, statement: Statement, effects: Effects): Done {
    return { parts: [{ selection, action: showStatement(statement), flow: 'continue', ...effects }], next: selection };
  }

  private byPower(before: Selection, statement: Of<'other' | 'xt' | 'change'>): Done {
    const { setting } = this.context;
    const text = showStatement(statement);
    const power = powerOf(statement);
    const name = /^(ct count|xt \w+ "?\w+|[\w-]+)/.exec(text)?.[0].replace('"', '') ?? text;
    if (power === 'passes') return { parts: [], next: before };
    if (power === 'marks') return this.goingOn(before, statement, { steps: [forgetMark(text)] });
    const [, rate, burst] = /^limit rate (\d+ ?\/ ?\w+)(?: burst (\d+) packets)?$/.exec(text) ?? [];
    const next = this.selecting.provided(before, name, text, {
      ...(rate ? { key: limitKey(rate.replaceAll(' ', ''), burst) } : {}),
      keepsCount: power === 'counts',
    });
    if (power === 'may end' || power === 'counts') return { parts: [], next };
    if (power === 'may take')
      return { parts: [{ selection: next, action: text, flow: 'stop', ...unknownEffects(text, setting) }], next };
    const { steps = [] } = unknownEffects(text, { ...setting, table: 'raw' });
    const more = [...forgetHeader(text, setting.bits), ...steps];
    if (statement.is !== 'change') return { parts: this.unknown(next, text, more), next };
    return { parts: [{ selection: next, action: text, flow: 'continue', steps: more }], next };
  }

  /** It may give any verdict. `selection` has a condition already, so that it may also do nothing. */
  private unknown(selection: Selection, text: string, more: Effects['steps'] = []): Part[] {
    const { steps = [], ...effects } = unknownEffects(text, this.context.setting);
    const part: Part = { selection, action: text, flow: 'stop', ...effects, steps: [...steps, ...more] };
    return [{ selection, action: text, flow: 'return', steps: part.steps }, part];
  }

  private extension(before: Selection, statement: Of<'xt'>): Done {
    const name = statement.kind === 'target' ? statement.name : '';
    if (name === 'REJECT') return { parts: [{ selection: before, action: name, flow: 'stop' }] };
    if (name === 'NOTRACK') return this.carryOut(before, { is: 'notrack' });
    if (!/^([SD]NAT|MASQUERADE|REDIRECT)$/.test(name)) return this.byPower(before, statement);
    return this.nat(before, { is: 'nat', name: name.toLowerCase(), port: { is: 'unknown', text: '(not listed)' } });
  }

  /** To add an element fails if the set is full, and the rule then ends. */
  private fill(before: Selection, { set, key, text }: Of<'fill'>): Done {
    const { table } = this.context;
    const { selecting } = this;
    const selection = key ? selecting.reading(before, fieldsIn(key)) : selecting.provided(before, 'a key', text);
    const settings = settingText([text.replace(/@\S+/, ''), ...(table.sets.get(set)?.settings ?? [])].join(' '));
    const counts = keepsCount(settings);
    const identity = identityOf(settingText(text), table);
    const assumed =
      counts || /\bsize\b/.test(settings) ? undefined : { holds: true, reason: `the set @${set} is not full` };
    const next = selecting.provided(selection, text.split(' ')[0]!, text, {
      key: identity,
      keepsCount: counts,
      assumed,
    });
    return {
      parts: [{ selection, ...COUNT, feeds: [{ state: `set ${set}`, text: identity, fields: ['src', 'dst'] }] }],
      next: assumed ? next : { ...next, reads: [...next.reads, `set ${set}`] },
    };
  }

  private nat(before: Selection, statement: Of<'nat'>): Done {
    const { setting } = this.context;
    const slot = (['address', 'port'] as const).find((name) => statement[name]?.is === 'map');
    if (slot) {
      const map = statement[slot] as Pair;
      const having = (selection: Selection, data: Expression): readonly Part[] =>
        this.nat(selection, { ...statement, [slot]: data }).parts;
      const lookup = this.maps.lookUp(before, map);
      if (!lookup) return { parts: having(this.maps.unlisted(before, map), { is: 'unknown', text: show(map) }) };
      const last = lookup.drawn && lookup.answers.findLast(({ selection }) => selection.matches.length > 0);
      return {
        parts: lookup.answers.flatMap((answer) =>
          having(answer === last ? lookup.drawn! : answer.selection, answer.data),
        ),
      };
    }
    const written = statement.address ? show(statement.address) : '';
    const own =
      statement.family ??
      (/^\d+\.\d+\./.test(written) ? 'ip' : /^[\da-f]*:[\da-f]*:/i.test(written) ? 'ip6' : undefined);
    const read = [statement.address, statement.port].flatMap((value) => (value ? fieldsIn(value) : []));
    const selection = this.selecting.reading(this.selecting.having(before, own ? [`${own} nat`] : []), read);
    if (selection.matches.length === 0)
      return { parts: [{ selection, action: showStatement(statement), flow: 'stop' }] };
    return { parts: [{ selection, ...translation(statement, setting, this.context) }] };
  }

  private change(before: Selection, statement: Of<'change'>): Done {
    const { selecting, context } = this;
    const { field, value } = statement;
    const text = showStatement(statement);
    const power = powerOf(statement);
    if (power === 'anything') return this.byPower(before, statement);
    if (value.is === 'map') return this.changeByMap(before, statement, value);
    // A packet without a connection is left as it is, and the rule goes on. An option is written only in TCP.
    const header = field.startsWith('ct ') ? [] : [field.startsWith('tcp option') ? 'tcp checksum' : field];
    const selection = selecting.reading({ ...selecting.having(before, header), reads: before.reads }, fieldsIn(value));
    const effects =
      selection.matches.length === 0 ? {} : change(statement, identityOf(text, context.table), context.setting);
    const { parts } = this.goingOn(selection, statement, effects);
    // What the value was made of need not be tested again: only that the packet has it.
    const next = { ...selection, fields: before.fields };
    return { parts, next: power === 'may end' ? selecting.provided(next, field, text) : next };
  }

  private changeByMap(before: Selection, statement: Of<'change'>, map: Pair): Done {
    const having = (selection: Selection, value: Expression): readonly Part[] =>
      this.change(selection, { ...statement, value }).parts;
    const lookup = this.maps.lookUp(before, map);
    const next = this.goesOnAfter(before, statement);
    if (!lookup) return { parts: having(this.maps.unlisted(before, map), { is: 'unknown', text: show(map) }), next };
    const choices = withLastSure(
      lookup.answers.flatMap(({ selection, data }) => having(selection, data)),
      lookup,
    );
    const parts =
      choices.length > 1
        ? [
            oneOf(
              choices.map((part) => ({ ...part, flow: 'return' })),
              before,
              showStatement(statement),
            ),
          ]
        : choices;
    return { parts, next };
  }

  private verdict(selection: Selection, verdict: Verdict): Part[] {
    const { name, target } = verdict;
    if (name !== 'jump' && name !== 'goto') return [{ selection, ...ENDINGS[name]! }];
    const chain = this.context.table.chains.get(target ?? '');
    if (!chain && this.context.isPartial)
      return this.unknown(this.selecting.provided(selection, name, show(verdict)), show(verdict));
    if (!chain)
      throw new InputError(`the chain ${quoted(target ?? '')} is never declared: is this only part of a rule set?`);
    if (chain.base) throw new InputError(`cannot jump to the base chain ${quoted(chain.name)}`);
    return [{ selection, action: chain.name, flow: name, target: chain.name }];
  }

  private verdictMap(before: Selection, map: Pair): Done {
    const lookup = this.maps.lookUp(before, map);
    if (!lookup) {
      const selection = this.maps.unlisted(before, map);
      return { parts: this.unknown(selection, `vmap ${show(map.data)}`), next: selection };
    }
    const goingOn = lookup.answers.filter(({ data }) => show(data) === 'continue').map(({ selection }) => selection);
    const all = lookup.answers.flatMap(({ selection, data }) => {
      if (data.is !== 'verdict') throw new InputError(`${quoted(show(data))} is not a verdict`);
      return data.name === 'continue' ? [] : this.verdict(selection, data);
    });
    const inOrder = [...all.filter(({ flow }) => flow !== 'jump'), ...all.filter(({ flow }) => flow === 'jump')];
    const sure = goingOn.length > 0 || this.context.isPartial ? inOrder : withLastSure(inOrder, lookup);
    const jumps = sure.filter(({ flow }) => flow === 'jump');
    return {
      parts: sure.filter(({ flow }) => flow !== 'jump'),
      next:
        goingOn.length > 1 ? this.selecting.provided(before, 'continue', `${show(map)} gives continue`) : goingOn[0],
      last:
        jumps.length > 1
          ? [
              oneOf(
                jumps.map((part) => ({ ...part, flow: 'goto' })),
                before,
                'vmap',
              ),
            ]
          : jumps,
    };
  }
}
