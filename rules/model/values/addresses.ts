import { isIPv6, SocketAddress } from 'node:net';
import { isPrefix, masked, ones, prefix, prefixCover } from '../../../engines/shared/elements/ternary.js';
import type { Field, Ternary } from '../../../engines/shared/elements/types.js';
import { InputError, quoted } from '../input-error.js';
import { inclusive } from './numbers.js';

export type AddressBits = 32 | 128;
export const DUAL_BITS = 129;

export function addressBits(text: string): AddressBits {
  return text.includes(':') ? 128 : 32;
}

export function addressField(name: string, bits: number, type: 'ip_prefix' | 'tbv' = 'ip_prefix'): Field {
  return { name, type, bits, notation: bits === 32 ? 'ipv4' : bits === 128 ? 'ipv6' : 'dual' };
}

function parseIPv4(text: string): bigint {
  let address = 0;
  let start = 0;
  for (let octets = 1; octets <= 4; octets++) {
    const end = octets < 4 ? text.indexOf('.', start) : text.length;
    let octet = end > start && end - start <= 3 ? 0 : Infinity;
    for (let i = start; i < end && octet <= 255; i++) {
      const digit = text.charCodeAt(i) - 48;
      octet = digit >= 0 && digit <= 9 ? 10 * octet + digit : Infinity;
    }
    if (octet > 255) throw new InputError(`${quoted(text)} is not an IPv4 address`);
    if (octet > 7 && text[start] === '0')
      throw new InputError(`${quoted(text)} has a leading zero, which some tools read as octal; remove it`);
    address = address * 256 + octet;
    start = end + 1;
  }
  return BigInt(address);
}

const GROUPS = new DataView(new ArrayBuffer(16));

function parseIPv6(text: string): bigint {
  if (!isIPv6(text) || text.includes('%')) throw new InputError(`${quoted(text)} is not an IPv6 address`);
  const quad = text.includes('.') ? text.lastIndexOf(':') + 1 : undefined;
  if (quad) return parseIPv6(`${text.slice(0, quad)}0:0`) | parseIPv4(text.slice(quad));
  const groups = text.split(':');
  const gap = text.includes('::') ? groups.indexOf('') : groups.length;
  for (let at = 0; at < 16; at += 4) GROUPS.setInt32(at, 0);
  for (let i = 0; i < groups.length; i++) {
    // The groups after the gap count from the right.
    if (groups[i] !== '') GROUPS.setUint16(2 * (i < gap ? i : 8 - groups.length + i), Number.parseInt(groups[i]!, 16));
  }
  return (GROUPS.getBigUint64(0) << 64n) | GROUPS.getBigUint64(8);
}

export function parseAddress(text: string, bits: AddressBits): bigint {
  return bits === 32 ? parseIPv4(text) : parseIPv6(text);
}

/** An address, with an optional length or mask. Host bits are cleared, as devices do. */
export function parseNetwork(text: string, bits: AddressBits): Ternary {
  const slash = text.indexOf('/');
  if (slash < 0) return masked(parseAddress(text, bits), ones(bits));
  const address = parseAddress(text.slice(0, slash), bits);
  const mask = text.slice(slash + 1);
  if (mask.length > 2 && /[.:]/.test(mask)) return masked(address, parseAddress(mask, bits));
  if (!/^\d{1,3}$/.test(mask) || Number(mask) > bits) {
    throw new InputError(`${quoted(text)} needs a prefix length from 0 to ${bits}`);
  }
  return prefix(address, Number(mask), bits);
}

export function parsePrefix(text: string, bits: AddressBits): Ternary {
  const network = parseNetwork(text, bits);
  if (text.at(-3) !== '/' && !isPrefix(network, bits))
    throw new InputError(`the mask of ${quoted(text)} is not a prefix`);
  return network;
}

/** `first-last`, or a single address. */
export function parseAddressRange(text: string, bits: AddressBits): [bigint, bigint] {
  const [first, last = first, ...rest] = text.split('-');
  if (rest.length > 0) throw new InputError(`${quoted(text)} is not a range of addresses`);
  return inclusive(parseAddress(first!, bits), parseAddress(last!, bits), text);
}

/** A network or a range, as vectors for an address field of this width. */
export function parseAddresses(
  text: string,
  fieldBits: number,
  kind = text.includes('-') ? 'range' : 'network',
): Ternary[] {
  const bits = fieldBits === DUAL_BITS ? addressBits(text) : (fieldBits as AddressBits);
  const vectors = kind === 'range' ? prefixCover(parseAddressRange(text, bits), bits) : [parseNetwork(text, bits)];
  return fieldBits === DUAL_BITS ? vectors.map((vector) => toDual(vector, bits)) : vectors;
}

export const FAMILY_BIT = 1n << 128n;
export const IPV4_PADDING = 96n;

export function toDual({ value, mask }: Ternary, bits: number): Ternary {
  return bits === 128
    ? { value: FAMILY_BIT | value, mask: FAMILY_BIT | mask }
    : { value: value << IPV4_PADDING, mask: FAMILY_BIT | (mask << IPV4_PADDING) };
}

export function formatAddress(address: bigint, bits: number): string {
  if (bits === 32) {
    const word = Number(BigInt.asUintN(32, address));
    return `${word >>> 24}.${(word >>> 16) & 255}.${(word >>> 8) & 255}.${word & 255}`;
  }
  const groups = address.toString(16).padStart(32, '0').match(/.{4}/g)!;
  return new SocketAddress({ address: groups.join(':'), family: 'ipv6' }).address;
}

export function parseMac(text: string): bigint {
  if (!/^[\da-f]{1,2}([:-][\da-f]{1,2}){5}$/i.test(text)) throw new InputError(`${quoted(text)} is not a MAC address`);
  return text.split(/[:-]/).reduce((mac, byte) => (mac << 8n) | BigInt(`0x${byte}`), 0n);
}
