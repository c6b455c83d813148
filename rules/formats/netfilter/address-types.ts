// The type that the host's routes give an address: `-m addrtype` and `fib daddr type`. The file does not list the
// host's addresses, but a packet comes to INPUT only if it is sent to the host.

import { setField } from '../../../engines/shared/elements/fields.js';
import { masked, ones } from '../../../engines/shared/elements/ternary.js';
import type { Condition, Step, Test } from '../../model/behaviour.js';
import type { Rule } from '../../model/device.js';
import type { AddressBits } from '../../model/values/addresses.js';
import type { End } from './actions.js';

/** By the kernel's numbers. */
export const ADDRESS_TYPES = 'UNSPEC UNICAST LOCAL BROADCAST ANYCAST MULTICAST BLACKHOLE UNREACHABLE PROHIBIT'.split(
  ' ',
);

/** With this field, a question can tell the type of the destination that packets arrive with. */
export const DST_TYPE = setField('dst_type', ['UNICAST', 'LOCAL', 'BROADCAST', 'MULTICAST']);

const keyOf = (end: End, type: string): string => `${end} is ${type}`;

export function hasType(end: End, types: readonly string[], negated: boolean, text = ''): Condition {
  return {
    text,
    anyOf: types.map((type) => keyOf(end, type)),
    negated,
    steadyWhile: [end],
    settledBy: end === 'dst' ? 'dst_type=local' : undefined,
  };
}

export function destinationTypesIn(rules: readonly Rule[]): string[] {
  const keys = new Set<string>();
  for (const { conditions } of rules)
    if (conditions) for (const { anyOf = [] } of conditions) for (const key of anyOf) keys.add(key);
  return ADDRESS_TYPES.filter((type) => keys.has(keyOf('dst', type)));
}

/** Does nothing unless the question has the field `dst_type`. */
export function typeAsAsked(tested: readonly string[]): Step {
  const never = DST_TYPE.labels!.flatMap((type) => {
    const asked = { field: DST_TYPE.name, labels: [type] };
    return [
      [asked, hasType('dst', [type], true)],
      [
        asked,
        hasType(
          'dst',
          tested.filter((other) => other !== type),
          false,
        ),
      ],
    ];
  });
  return { do: 'assume', never };
}

/** `tested` are the types that some rule asks about. The layout's field for addresses is `fieldBits` wide. */
export function sentToThisHost(tested: readonly string[], bits: AddressBits, fieldBits: number): Step {
  const end = ones(bits) + 1n;
  const [first, afterLast] = bits === 32 ? [0xe0n << 24n, 0xf0n << 24n] : [0xffn << 120n, end];
  const multicast: Test = { field: 'dst', bits, within: [first, afterLast] };
  const others: Test = { field: 'dst', bits, within: afterLast < end ? [0n, first, afterLast, end] : [0n, first] };
  // A subnet's shared address ends in two equal bits. In a field for both families, IPv4 is followed by padding.
  const padding = BigInt(Math.min(fieldBits, 128) - bits);
  const ownOnly: Test = { field: 'dst', values: [1n, 2n].map((low) => masked(low << padding, 3n << padding)) };
  const shared = bits === 32 ? 'BROADCAST' : 'ANYCAST';
  const anyBut = (...types: string[]): Test =>
    hasType(
      'dst',
      tested.filter((type) => !types.includes(type)),
      false,
    );
  return {
    do: 'assume',
    reason: 'routing is ordinary, so what comes to INPUT has a local, broadcast or multicast destination',
    never: [
      [others, anyBut('LOCAL', shared)],
      [others, hasType('dst', ['LOCAL', shared], true)],
      [others, ownOnly, hasType('dst', [shared], false)],
      // What an IPv6 multicast address is taken for depends on the routes.
      ...(bits === 32
        ? [
            [multicast, anyBut('MULTICAST')],
            [multicast, hasType('dst', ['MULTICAST'], true)],
          ]
        : []),
    ],
  };
}
