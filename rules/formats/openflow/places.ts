// The fields that actions write and read, under all the names that Open vSwitch has for them.

import { masked, ones } from '../../../engines/shared/elements/ternary.js';
import type { Field, Ternary } from '../../../engines/shared/elements/types.js';
import type { Place } from '../../model/behaviour.js';
import { InputError, quoted } from '../../model/input-error.js';
import { parseCNumber } from '../../model/values/numbers.js';
import { fieldNamed, parseMasked, parseTest } from './fields.js';

/** Some bits of one of our fields. `offset` is where its bit 0 lies in that field. */
export interface Part extends Place {
  readonly mask: bigint;
  readonly offset: number;
  readonly width: number;
}

const NXM_PREFIX = /^(nxm_(of|nx)|oxm_of\d*|onfoxm_et)_/;
const NXM_NAMES: Readonly<Record<string, string>> = {
  ipv4_src: 'nw_src',
  ipv4_dst: 'nw_dst',
  ip_tos: 'nw_tos',
  ip_ttl: 'nw_ttl',
  icmpv4_type: 'icmp_type',
  icmpv4_code: 'icmp_code',
  dl_vlan: 'vlan_vid',
  dl_vlan_pcp: 'vlan_pcp',
};
/** Names for a part of a field: the field, and the part's offset and width. */
const SUBFIELDS: Readonly<Record<string, readonly [string, number, number]>> = {
  vlan_vid: ['vlan_tci', 0, 12],
  vlan_pcp: ['vlan_tci', 13, 3],
  ip_dscp: ['nw_tos', 2, 6],
};
const REGISTER_BITS = 32;

export function plainName(typed: string): string {
  const name = typed.replace(NXM_PREFIX, '').replace(/^pkt_reg/, 'xreg');
  return Object.hasOwn(NXM_NAMES, name) ? NXM_NAMES[name]! : name;
}

function part({ name, bits }: Field, offset: number, width: number): Part {
  return { field: name, bits, offset, width, mask: ones(width) << BigInt(offset) };
}

/** The parts of a whole field, the least significant first. Undefined for a field that we do not model. */
export function partsOf(name: string): Part[] | undefined {
  const [, wide, index] = /^(x|xx)reg(\d+)$/.exec(name) ?? [];
  if (wide !== undefined) {
    // A wide register is several plain ones, of which the first is the most significant.
    const count = 2 * wide.length;
    const registers = Array.from({ length: count }, (_, i) => fieldNamed(`reg${count * (Number(index) + 1) - 1 - i}`));
    return registers.every((field) => field !== undefined)
      ? registers.map((field) => part(field, 0, REGISTER_BITS))
      : undefined;
  }
  const [owner = name, offset = 0, width] = Object.hasOwn(SUBFIELDS, name) ? SUBFIELDS[name]! : [];
  const field = fieldNamed(owner);
  return field && [part(field, offset, width ?? field.bits)];
}

/** Bits `from` up to `to` of the parts laid end to end. */
export function slice(parts: readonly Part[], from: number, to: number): Part[] {
  let start = 0;
  return parts.flatMap((whole) => {
    const [low, high] = [Math.max(from - start, 0), Math.min(to - start, whole.width)];
    start += whole.width;
    return low < high
      ? [
          {
            ...whole,
            offset: whole.offset + low,
            width: high - low,
            mask: ones(high - low) << BigInt(whole.offset + low),
          },
        ]
      : [];
  });
}

/** `NAME`, `NAME[]`, `NAME[5]` or `NAME[0..15]`. */
export function parseSubfield(text: string): { name: string; parts: Part[] | undefined } {
  const [, typed, first, last = first] = /^(\w+)(?:\[(?:(\d+)(?:\.\.(\d+))?)?\])?$/.exec(text) ?? [];
  if (typed === undefined) throw new InputError(`${quoted(text)} is not a field or a part of one`);
  const name = plainName(typed);
  const parts = partsOf(name);
  return { name, parts: parts && first !== undefined ? slice(parts, Number(first), Number(last) + 1) : parts };
}

/** A value and mask for the parts laid end to end, as one for each part. */
export function distribute(parts: readonly Part[], { value, mask }: Ternary): [Part, Ternary][] {
  let start = 0n;
  return parts.map((own) => {
    const moved = (bits: bigint): bigint => ((bits >> start) << BigInt(own.offset)) & own.mask;
    const entry: [Part, Ternary] = [own, masked(moved(value), moved(mask))];
    start += BigInt(own.width);
    return entry;
  });
}

/** What `key=text` fixes, field by field. Undefined for a key that we do not model. */
export function parseTests(key: string, text: string): [string, Ternary][] | undefined {
  const parts = /^x+reg/.test(key) ? partsOf(key) : undefined;
  if (parts) {
    const bits = REGISTER_BITS * parts.length;
    return distribute(
      parts,
      parseMasked(text, bits, (number) => parseCNumber(number, bits, key)),
    ).map(([{ field }, own]) => [field, own]);
  }
  const test = parseTest(key, text);
  return test && [test];
}
