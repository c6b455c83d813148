// The packets that pass a rule's tests, one test at a time.

import { tupleType } from '../../../engines/shared/elements/fields.js';
import { members } from '../../../engines/shared/elements/intervals.js';
import { ones } from '../../../engines/shared/elements/ternary.js';
import type { Match } from '../../../engines/shared/elements/types.js';
import { InputError } from '../../model/input-error.js';
import type { MatchBuilder } from '../../model/values/match-builder.js';
import { EXTENSION_HEADERS } from '../../model/values/names.js';
import { TRACKED } from '../netfilter/conntrack.js';
import { conditionOf, drawnFrom, type NamedCondition } from './conditions.js';
import { type Family, FIELDS } from './fields.js';
import { identityOf } from './identity.js';
import type { NftTable } from './ruleset.js';
import type { Expression, Test } from './syntax.js';
import { fieldsIn, show } from './syntax.js';
import { isAlwaysReadable, needsOf, stateOf } from './traits.js';
import type { Passing, Selector } from './values.js';
import { bitsOf, NOT_MODELLED, NotModelled, numberOf, ValueReader } from './values.js';

export interface Selection {
  readonly matches: readonly Match[];
  readonly conditions: readonly NamedCondition[];
  readonly reads: readonly string[];
  /** The fields of nftables that it has tested. */
  readonly fields: readonly string[];
}

/** What a rule's meaning depends on besides its text. */
export interface Context {
  readonly builder: MatchBuilder;
  readonly table: NftTable;
  readonly family: Family;
  /** The states that some rule changes. */
  readonly fed: ReadonlySet<string>;
  /** Whether a file that is not read may add to sets. */
  readonly isPartial: boolean;
}

const PLAIN_IPV6 = {
  name: 'ip6 nexthdr',
  text: 'no extension header comes before the protocol that ip6 nexthdr tests',
  steadyWhile: [],
};
/** To leave out more tuples than this would multiply the matches beyond use. */
const MOST_LEFT_OUT = 100;

export function selectorOf(expression: Expression): Selector {
  if (expression.is === 'field' && FIELDS.has(expression.name))
    return { ...FIELDS.get(expression.name)!, name: expression.name };
  if (expression.is !== 'operation' || /[<>]/.test(expression.operator)) throw NOT_MODELLED;
  const inner = selectorOf(expression.left);
  const { mask = ones(bitsOf(inner)), flip = 0n } = inner;
  const constant = numberOf(expression.right, inner);
  if (expression.operator === '&') return { ...inner, mask: mask & constant, flip: flip & constant };
  return expression.operator === '|'
    ? { ...inner, mask: mask & ~constant, flip: flip | constant }
    : { ...inner, mask, flip: flip ^ constant };
}

/** The elements of a set or a map. Undefined if the file does not tell them all. An empty set is there to be filled. */
export function elementsOf(
  expression: Expression,
  { table, fed, isPartial }: Context,
): readonly Expression[] | undefined {
  if (expression.is !== 'named')
    return expression.is === 'set' ? expression.items : expression.is === 'unknown' ? undefined : [expression];
  const set = table.sets.get(expression.name);
  if (!set && !isPartial && !fed.has(`set ${expression.name}`))
    throw new InputError(`the set @${expression.name} is never declared: is this only part of a rule set?`);
  return !set || set.isDynamic || isPartial || set.elements.length === 0 || fed.has(`set ${expression.name}`)
    ? undefined
    : set.elements;
}

export class Selecting {
  private readonly reader: ValueReader;

  constructor(private readonly context: Context) {
    this.reader = new ValueReader(context.builder, context.family);
  }

  get everything(): Selection {
    return { matches: this.context.builder.everything, conditions: [], reads: [], fields: [] };
  }

  /** The part of a selection that has these headers. */
  having(soFar: Selection, fields: readonly string[]): Selection {
    const { builder, family } = this.context;
    let { matches } = soFar;
    for (const name of fields) {
      const { family: own, protocol, connection } = needsOf(name);
      // After a test of the protocol, nft takes that for enough and adds none of the family.
      const isNamed = /^i[cg]mp/.test(name) && soFar.fields.includes('meta l4proto');
      const needed = isNamed ? undefined : own;
      const needsIp = protocol !== undefined || /^(th |meta l4proto)/.test(name);
      if ((needed !== undefined && needed !== family) || (needsIp && family === null)) matches = [];
      else if (protocol !== undefined) matches = builder.narrow(matches, 'proto', [members([protocol])]);
      else if (connection) matches = builder.narrow(matches, 'state', [TRACKED]);
    }
    return {
      ...soFar,
      matches,
      fields: [...soFar.fields, ...fields],
      reads: [...soFar.reads, ...fields.flatMap((name) => stateOf(name) ?? [])],
    };
  }

  /** The same packets, but only if something goes well that the file does not tell. */
  provided(soFar: Selection, name: string, text: string, more: Partial<NamedCondition> = {}): Selection {
    const condition = { name, text, key: identityOf(text, this.context.table), ...more };
    return { ...soFar, conditions: [...soFar.conditions, condition] };
  }

  /** The part of a selection for which a statement can read these fields, and does not end the rule. */
  reading(before: Selection, fields: readonly string[]): Selection {
    const absent = fields.filter((field) => !isAlwaysReadable(field));
    return absent.reduce(
      (soFar, field) => this.provided(soFar, field, `the packet has ${field}`),
      this.having(before, fields),
    );
  }

  passing(before: Selection, test: Test): Selection {
    const soFar = this.having(before, fieldsIn(test.left));
    if (soFar.matches.length === 0) return soFar;
    const passing = drawnFrom(test, elementsOf(test.right, this.context));
    if (passing === 'all') return soFar;
    if (passing === 'none') return { ...soFar, matches: [] };
    try {
      return this.modelled(soFar, test);
    } catch (error) {
      if (!(error instanceof NotModelled)) throw error;
      const reads = test.right.is === 'named' ? [...soFar.reads, `set ${test.right.name}`] : soFar.reads;
      return { ...soFar, conditions: [...soFar.conditions, conditionOf(test, this.context)], reads };
    }
  }

  private modelled(soFar: Selection, { left, operator, right }: Test): Selection {
    const items = elementsOf(right, this.context)?.map((item) => (item.is === 'pair' ? item.key : item));
    if (!items) throw NOT_MODELLED;
    const selectors = (left.is === 'concatenation' ? left.items : [left]).map(selectorOf);
    const nexthdr = selectors.findIndex(({ name }) => name === 'ip6 nexthdr');
    const conditions = nexthdr < 0 ? soFar.conditions : [...soFar.conditions, PLAIN_IPV6];
    const tuples = selectors.length === 1 && nexthdr < 0 ? [] : items.map((item) => tupleOf(item, selectors.length));
    // The next header is the protocol only if it is no extension header.
    if (
      nexthdr >= 0 &&
      (!/^(==)?$/.test(operator) ||
        tuples.some((tuple) => EXTENSION_HEADERS.includes(numberOf(tuple[nexthdr]!, selectors[nexthdr]!))))
    )
      throw NOT_MODELLED;
    if (selectors.length === 1) {
      const values = this.reader.values(selectors[0]!, operator, items, right.is === 'set' || right.is === 'named');
      return { ...soFar, matches: this.narrow(soFar.matches, selectors[0]!, values), conditions };
    }
    if (operator === '!=' && tuples.length <= MOST_LEFT_OUT)
      return { ...soFar, matches: tuples.reduce((rest, tuple) => this.without(rest, selectors, tuple), soFar.matches) };
    if (!/^(==)?$/.test(operator)) throw NOT_MODELLED;
    return { ...soFar, matches: tuples.flatMap((tuple) => this.within(soFar.matches, selectors, tuple)), conditions };
  }

  private narrow(matches: readonly Match[], { field }: Selector, values: Passing): readonly Match[] {
    return typeof values !== 'boolean' ? this.context.builder.narrow(matches, field, values) : values ? matches : [];
  }

  /** With a shorter tuple, only the first fields are tested. */
  private within(
    matches: readonly Match[],
    selectors: readonly Selector[],
    tuple: readonly Expression[],
  ): readonly Match[] {
    return tuple.reduce(
      (soFar, item, i) => this.narrow(soFar, selectors[i]!, this.reader.values(selectors[i]!, '==', [item], true)),
      matches,
    );
  }

  /** What is outside a tuple agrees with it up to some field, and differs there. */
  private without(
    matches: readonly Match[],
    selectors: readonly Selector[],
    tuple: readonly Expression[],
  ): readonly Match[] {
    const { builder } = this.context;
    const { intersect } = tupleType(builder.layout);
    const inside = this.within(builder.everything, selectors, tuple);
    const isTouched = (match: Match): boolean => inside.some((other) => intersect(match, other) !== null);
    const touched = matches.filter(isTouched);
    const outside = selectors.flatMap((selector, i) =>
      this.narrow(
        this.within(touched, selectors, tuple.slice(0, i)),
        selector,
        this.reader.values(selector, '!=', [tuple[i]!], true),
      ),
    );
    if (outside.length > MOST_LEFT_OUT * MOST_LEFT_OUT) throw NOT_MODELLED;
    return [...matches.filter((match) => !isTouched(match)), ...outside];
  }
}

function tupleOf(item: Expression, length: number): readonly Expression[] {
  if (show(item) === '*') return Array<Expression>(length).fill(item);
  const tuple = item.is === 'concatenation' ? item.items : [item];
  if (item.is === 'unknown') throw NOT_MODELLED;
  if (tuple.length !== length)
    throw new InputError(`the element ${show(item).slice(0, 80)} does not have ${length} parts`);
  return tuple;
}
