import { ones } from '../../../engines/shared/elements/ternary.js';
import { InputError, quoted } from '../input-error.js';

/** A decimal or 0x number, or a name from the table. */
export function parseNumber(text: string, bits: number, what: string, names?: ReadonlyMap<string, number>): bigint {
  const named = names?.get(text.toLowerCase());
  if (named !== undefined) return BigInt(named);
  if (!/^(\d{1,80}|0x[\da-f]{1,80})$/i.test(text)) throw new InputError(`${quoted(text)} is not a valid ${what}`);
  const number = BigInt(text);
  if (number > ones(bits)) throw new InputError(`${what} ${text} is out of range (0 to ${ones(bits)})`);
  return number;
}

/** As C programs read it, iptables and Open vSwitch among them: a leading zero means octal. */
export function parseCNumber(text: string, bits: number, what: string, names?: ReadonlyMap<string, number>): bigint {
  if (!/^0\d+$/.test(text)) return parseNumber(text, bits, what, names);
  if (/[89]/.test(text)) throw new InputError(`${quoted(text)} is not a valid ${what}: a leading zero means octal`);
  return parseNumber(BigInt(`0o${text}`).toString(), bits, what);
}

/** The half-open interval for an inclusive range. */
export function inclusive(low: bigint, high: bigint, text: string): [bigint, bigint] {
  if (low > high) throw new InputError(`the range ${quoted(text)} ends before it starts`);
  return [low, high + 1n];
}
