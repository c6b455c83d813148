import type { Match } from '../../engines/shared/elements/types.js';
import type { Device } from '../../rules/model/device.js';
import { InputError } from '../../rules/model/input-error.js';
import { MatchBuilder } from '../../rules/model/values/match-builder.js';
import { parseValues } from '../../rules/model/values/parse-value.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { align } from '../walk/align.js';
import { type Expression, parseExpression, testsIn } from './expression.js';
import type { Tests } from './vocabulary.js';
import { Vocabulary } from './vocabulary.js';

/** The packets that an expression picks, with the rule sets widened to the fields and names that it mentions. */
export interface Selection {
  readonly devices: Device[];
  /** The expression's matches, which a lattice engine must add to those of the rules. */
  readonly matches: Match[];
  /** The fields that the expression tests. */
  readonly given: ReadonlySet<string>;
  packets(sets: PacketSets): Packets;
}

function inExpression<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`in the expression: ${error.reason}`) : error;
  }
}

export function select(devices: readonly Device[], text: string): Selection {
  const expression = parseExpression(text);
  const vocabulary = new Vocabulary(devices, testsIn(expression));
  const waysOf = new Map(testsIn(expression).map((test) => [test, inExpression(() => vocabulary.waysOf(test))]));
  const named = [...waysOf.values()].flat().flatMap((tests) => Object.entries(tests));
  const given = new Set(named.map(([name]) => name));
  const aligned = align(
    devices,
    named.map(([name, value]) => vocabulary.field(name, value)),
  );
  const builder = new MatchBuilder(aligned[0]!.layout);
  const namesEtherType = given.has('eth_type');
  const matchesOf = (tests: Tests): readonly Match[] =>
    Object.entries(vocabulary.complete(tests, namesEtherType)).reduce(
      (soFar, [field, value]) => builder.narrow(soFar, field, parseValues(builder.field(field), value)),
      builder.everything,
    );
  const matches = new Map(Array.from(waysOf, ([test, ways]) => [test, inExpression(() => ways.flatMap(matchesOf))]));
  const convert = (part: Expression, sets: PacketSets): Packets => {
    if (part.kind === 'test') return sets.of(matches.get(part)!);
    if (part.kind === 'not') return sets.minus(sets.all, convert(part.part, sets));
    return part.parts.reduce(
      (set, next) => sets[part.kind](set, convert(next, sets)),
      part.kind === 'and' ? sets.all : sets.none,
    );
  };
  return {
    devices: aligned.map((device) => ({ ...device, hidden: device.hidden?.filter((name) => !given.has(name)) })),
    matches: [...matches.values()].flat(),
    given,
    packets: (sets) => sets.keep(convert(expression, sets)),
  };
}
