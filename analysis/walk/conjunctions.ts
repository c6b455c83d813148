// Open vSwitch's conjunctive flows. A lookup first finds whether all the clauses of some conjunction match, at a priority
// above that of every ordinary flow that does. If so it looks again, and the flows that name that conjunction count too.

import type { Rule, Table } from '../../rules/model/device.js';
import { groupBy } from '../../rules/model/group-by.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { unionOf } from '../sets/packet-sets.js';
import type { Matched } from './matcher.js';

const NO_CONJUNCTION = 0;

/** The packets for which each conjunction is the one in force. The sets overlap where that is undefined. */
export function conjunctionsInForce(
  { rules }: Table,
  sets: PacketSets,
  match: (rule: Rule) => Matched,
): Map<number, Packets> {
  const anyOf = (some: readonly Rule[], side: 'may' | 'surely'): Packets =>
    unionOf(
      sets,
      some.map((rule) => match(rule)[side]),
    );
  const ordinary = rules.filter(({ clauses, conjunction }) => !clauses && conjunction === undefined);
  const inForce = new Map<number, Packets>();
  let undecided = sets.all;
  let none = sets.none;
  const leaveTo = (flows: readonly Rule[]): void => {
    none = sets.or(none, sets.and(undecided, anyOf(flows, 'may')));
    undecided = sets.minus(undecided, anyOf(flows, 'surely'));
  };
  let above = Infinity;
  const anyOrdinary = { may: anyOf(ordinary, 'may'), surely: anyOf(ordinary, 'surely') };
  for (const [priority, flows] of groupBy(
    rules.filter(({ clauses }) => clauses),
    (rule) => rule.priority,
  )) {
    leaveTo(ordinary.filter((rule) => rule.priority > priority && rule.priority <= above));
    none = sets.or(
      none,
      sets.and(
        undecided,
        anyOf(
          ordinary.filter((rule) => rule.priority === priority),
          'may',
        ),
      ),
    );
    above = priority;
    const uses = flows.flatMap((rule) => rule.clauses!.map((clause) => ({ rule, ...clause })));
    let taken = sets.none;
    for (const [id, own] of groupBy(uses, (use) => use.id)) {
      const naming = rules.filter(({ conjunction }) => conjunction === id);
      // If the second look finds no flow at all, the next conjunction gets its turn.
      const satisfied = (side: 'may' | 'surely'): Packets =>
        Array.from({ length: own[0]!.clauses }, (_, i) =>
          anyOf(
            own.filter(({ clause }) => clause === i + 1).map(({ rule }) => rule),
            side,
          ),
        ).reduce((soFar, clause) => sets.and(soFar, clause), sets.or(anyOrdinary[side], anyOf(naming, side)));
      inForce.set(id, sets.or(inForce.get(id) ?? sets.none, sets.and(undecided, satisfied('may'))));
      taken = sets.or(taken, satisfied('surely'));
    }
    undecided = sets.minus(undecided, taken);
  }
  return inForce.set(NO_CONJUNCTION, sets.or(none, undecided));
}
