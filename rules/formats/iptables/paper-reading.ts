// The reading that gives the paper's counts. It is not what the kernel does: see docs/reproduction.md.
import { setField } from '../../../engines/shared/elements/fields.js';
import { members } from '../../../engines/shared/elements/intervals.js';
import type { Layout, Match } from '../../../engines/shared/elements/types.js';
import { addressField } from '../../model/values/addresses.js';
import type { MatchBuilder } from '../../model/values/match-builder.js';
import { STANDARD_FIELDS, STATES } from '../../model/values/standard-fields.js';
import { narrowBy, parsePorts, simpleTest, valuesOf } from './exact-reading.js';
import type { RuleText } from './options.js';

const AS_THE_KERNEL = ['--source', '--destination', '--src-range', '--dst-range', '--protocol', '--state'];

export function paperLayout(rules: readonly RuleText[], bits: number): Layout {
  const names = (name: string): string[] => ['(other)', ...new Set(valuesOf(rules, `--${name}-interface`))];
  return [
    addressField('src', bits, 'tbv'),
    addressField('dst', bits, 'tbv'),
    STANDARD_FIELDS.sport,
    STANDARD_FIELDS.dport,
    STANDARD_FIELDS.proto,
    setField('state', [...STATES, 'SNAT', 'DNAT', '(other)']),
    setField('in', names('in')),
    setField('out', names('out')),
  ];
}

export function paperMatches(builder: MatchBuilder, rule: RuleText): readonly Match[] {
  return rule.tests.reduce((matches, test) => {
    const { option, negated, values } = test;
    if (AS_THE_KERNEL.includes(option)) return narrowBy(builder, matches, ...simpleTest(builder, test), negated);
    if (option.endsWith('ports')) {
      const firstPorts = members(parsePorts(values[0]!).map(([low]) => low!));
      return narrowBy(builder, matches, option === '--sports' ? 'sport' : 'dport', [firstPorts], negated);
    }
    if (!option.endsWith('-interface')) return matches;
    const name = option === '--in-interface' ? 'in' : 'out';
    return narrowBy(builder, matches, name, [members([builder.field(name).labels!.indexOf(values[0]!)])], negated);
  }, builder.everything);
}
