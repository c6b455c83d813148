// What a netfilter rule does to a packet or to shared state. iptables targets and nftables statements are both read
// into this, and effects.ts gives it its meaning.

import type { Ternary } from '../../../engines/shared/elements/types.js';
import type { Feed } from '../../model/behaviour.js';
import { type AddressBits, formatAddress } from '../../model/values/addresses.js';

export type End = 'src' | 'dst';
/** The first value, and the one after the last. */
export type Range = readonly [low: bigint, end: bigint];

export type Nat =
  /** DNAT and SNAT. */
  | { readonly is: 'translate'; readonly end: End; readonly addresses?: Range; readonly ports?: Range }
  /** REDIRECT and MASQUERADE, which take an address of the host. */
  | { readonly is: 'use own address'; readonly end: End; readonly ports?: Range }
  /** NETMAP, which replaces only the network part of an address. */
  | { readonly is: 'map network'; readonly network: Ternary };

export type Action =
  | Nat
  | { readonly is: 'accept' }
  /** Hands the packet to a program. */
  | { readonly is: 'queue' }
  /** Clears the bits of `mask`, and then flips those of `value`. */
  | { readonly is: 'set mark'; readonly value: bigint; readonly mask: bigint }
  /** Takes the bits of `mask` from the connection's mark. */
  | { readonly is: 'restore mark'; readonly mask: bigint }
  | { readonly is: 'notrack' }
  /** Sets how the connection is tracked, after which `notrack` does nothing. */
  | { readonly is: 'choose tracking' }
  /** Changes state that other rules may test, and perhaps sets the mark to a value that the file does not tell. */
  | { readonly is: 'change state'; readonly states: readonly Omit<Feed, 'text'>[]; readonly changesMark?: boolean };

function formatRange([low, end]: Range, format: (value: bigint) => string): string {
  return low + 1n === end ? format(low) : `${format(low)}-${format(end - 1n)}`;
}

/** In the words of iptables, so that one translation has one name in both formats. */
export function describeNat(nat: Nat, bits: AddressBits): string {
  if (nat.is === 'map network') {
    const length = nat.network.mask.toString(2).replaceAll('0', '').length;
    return `NETMAP --to ${formatAddress(nat.network.value, bits)}/${length}`;
  }
  const ports = nat.ports && formatRange(nat.ports, String);
  if (nat.is === 'use own address')
    return `${nat.end === 'dst' ? 'REDIRECT' : 'MASQUERADE'}${ports ? ` --to-ports ${ports}` : ''}`;
  const addresses = nat.addresses ? formatRange(nat.addresses, (address) => formatAddress(address, bits)) : '';
  const to = ports ? `${bits === 128 && addresses ? `[${addresses}]` : addresses}:${ports}` : addresses;
  return `${nat.end === 'dst' ? 'DNAT --to-destination' : 'SNAT --to-source'} ${to}`.trim();
}
