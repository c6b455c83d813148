import { InputError } from '../../datasets/rules/input-error.js';
import { unknownName } from '../../datasets/rules/nearest.js';
import type { RuleSet } from '../../datasets/rules/rule-set.js';
import { addressBits, addressField } from '../../datasets/rules/values/addresses.js';
import { interfaceField } from '../../datasets/rules/values/interfaces.js';
import { MatchBuilder } from '../../datasets/rules/values/match-builder.js';
import { isWildcardText, parseValues } from '../../datasets/rules/values/parse-value.js';
import { resolveFieldName, STANDARD_FIELDS, standardField } from '../../datasets/rules/values/standard-fields.js';
import type { Field, Match } from '../../engines/shared/elements/types.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { align } from '../walk/align.js';
import { type Expression, parseExpression, type Test, testsIn } from './expression.js';

/** The packets that an expression picks, with the rule sets widened to the fields and names that it mentions. */
export interface Selection {
  readonly ruleSets: RuleSet[];
  /** For a lattice to hold, besides the rules'. */
  readonly matches: Match[];
  packets(sets: PacketSets): Packets;
}

const HAS_PORTS = { eth_type: 'ip,ipv6', proto: 'tcp,udp,sctp' };
/** Where there is an EtherType, `dst=10.0.0.0/8` speaks of IPv4 packets, unless the expression tests the type itself. */
const IMPLIED: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  src: { eth_type: 'ip' },
  dst: { eth_type: 'ip' },
  src6: { eth_type: 'ipv6' },
  dst6: { eth_type: 'ipv6' },
  proto: { eth_type: 'ip,ipv6' },
  sport: HAS_PORTS,
  dport: HAS_PORTS,
};

function fieldOf({ field: typed, value }: Test, known: readonly Field[]): Field {
  const names = known.map(({ name }) => name);
  // A tag in OpenFlow is in `vlan_tci`, so a separate `vlan` would silently mean nothing.
  const others = Object.keys(STANDARD_FIELDS).filter(
    (name) => !names.includes('bits') && !(names.includes('eth_type') && /^(vlan|state|in|out)$/.test(name)),
  );
  const name = resolveFieldName(typed, names) ?? resolveFieldName(typed, others);
  if (name === undefined) throw unknownName('field', typed, names);
  const own = known.find((field) => field.name === name);
  const field = own ?? standardField(name)!;
  if (field.notation === 'interface')
    return interfaceField(
      name,
      value.split(/[,;!]/).filter((item) => !isWildcardText(item)),
    );
  return !own && field.notation === 'ipv4' ? addressField(name, addressBits(value)) : field;
}

export function select(ruleSets: readonly RuleSet[], text: string): Selection {
  const expression = parseExpression(text);
  const known = ruleSets.flatMap(({ layout }) => layout);
  const fields = new Map(testsIn(expression).map((test) => [test, fieldOf(test, known)]));
  const aligned = align(ruleSets, [...fields.values()]);
  const builder = new MatchBuilder(aligned[0]!.layout);
  const implies =
    known.some(({ name }) => name === 'eth_type') && ![...fields.values()].some(({ name }) => name === 'eth_type');
  const matchesOf = new Map<Test, readonly Match[]>();
  for (const [test, { name }] of fields) {
    try {
      const conditions = Object.entries({ ...(implies ? IMPLIED[name] : {}), [name]: test.value });
      matchesOf.set(
        test,
        conditions.reduce(
          (soFar, [field, value]) => builder.narrow(soFar, field, parseValues(builder.field(field), value)),
          builder.everything,
        ),
      );
    } catch (error) {
      throw error instanceof InputError ? new InputError(`in the expression: ${error.reason}`) : error;
    }
  }
  const convert = (part: Expression, sets: PacketSets): Packets => {
    if (part.kind === 'test') return sets.of(matchesOf.get(part)!);
    if (part.kind === 'not') return sets.minus(sets.all, convert(part.part, sets));
    return part.parts.reduce(
      (set, next) => sets[part.kind](set, convert(next, sets)),
      part.kind === 'and' ? sets.all : sets.none,
    );
  };
  return {
    ruleSets: aligned,
    matches: [...matchesOf.values()].flat(),
    packets: (sets) => sets.keep(convert(expression, sets)),
  };
}
