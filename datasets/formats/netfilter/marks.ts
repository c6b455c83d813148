// The packet's mark, and the steps that change it.

import { masked, ones } from '../../../engines/shared/elements/ternary.js';
import type { Field } from '../../../engines/shared/elements/types.js';
import type { Step } from '../../rules/behaviour.js';
import { InputError, quoted } from '../../rules/input-error.js';
import { parseCNumber } from '../../rules/values/numbers.js';

export const MARK: Field = { name: 'mark', type: 'tbv', bits: 32, notation: 'hex' };

const MARK_BITS = Array.from({ length: 32 }, (_, bit) => 1n << BigInt(bit));

export function parseMark(text: string | undefined): { value: bigint; mask: bigint } {
  const [value = '', mask, ...rest] = text?.split('/') ?? [];
  if (rest.length > 0) throw new InputError(`${quoted(text!)} has more than one mask`);
  return {
    value: parseCNumber(value, 32, 'mark'),
    mask: mask === undefined ? ones(32) : parseCNumber(mask, 32, 'mask'),
  };
}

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

export function markSteps([option, text]: readonly string[]): Step[] {
  const { value, mask } = parseMark(text);
  const change = {
    '--set-xmark': { value, mask },
    '--set-mark': { value, mask: mask | value },
    '--and-mark': { value: 0n, mask: ones(32) ^ value },
    '--or-mark': { value, mask: value },
    '--xor-mark': { value, mask: 0n },
  }[option!];
  if (!change) throw new InputError(`unknown option ${quoted(option ?? '')}`);
  return changeMark(change);
}

export const forgetMark = (cause: string, mask?: bigint): Step => ({
  do: 'forget',
  field: MARK.name,
  bits: 32,
  mask,
  cause,
});
