// The packet's mark, and the steps that change it.

import { masked } from '../../../engines/shared/elements/ternary.js';
import type { Field } from '../../../engines/shared/elements/types.js';
import type { Step } from '../../model/behaviour.js';

export const MARK: Field = { name: 'mark', type: 'tbv', bits: 32, notation: 'hex' };

const MARK_BITS = Array.from({ length: 32 }, (_, bit) => 1n << BigInt(bit));

/** As the kernel does it: the bits of `mask` are cleared, and then those of `value` are flipped. */
export function changeMark({ value, mask }: { value: bigint; mask: bigint }): Step[] {
  const set = (bits: bigint, to: bigint): Step => ({
    do: 'set',
    field: MARK.name,
    bits: 32,
    mask: bits,
    value: to & bits,
  });
  const flipped = MARK_BITS.filter((bit) => value & ~mask & bit);
  return [
    ...(mask === 0n ? [] : [set(mask, value)]),
    ...flipped.map(
      (bit): Step => ({
        do: 'if',
        test: { field: MARK.name, values: [masked(bit, bit)] },
        yes: [set(bit, 0n)],
        no: [set(bit, bit)],
      }),
    ),
  ];
}

export const forgetMark = (cause: string, mask?: bigint): Step => ({
  do: 'forget',
  field: MARK.name,
  bits: 32,
  mask,
  cause,
});
