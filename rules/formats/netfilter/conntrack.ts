// What connection tracking knows of a packet besides its state.

import { members } from '../../../engines/shared/elements/intervals.js';
import type { Field, Intervals } from '../../../engines/shared/elements/types.js';
import type { Step } from '../../model/behaviour.js';
import type { AddressBits } from '../../model/values/addresses.js';
import { STATES } from '../../model/values/standard-fields.js';
import type { Nat } from './actions.js';

/** Only in these states does a packet have a connection, whose mark or status a rule could read. */
export const TRACKED_STATES: readonly string[] = ['NEW', 'ESTABLISHED', 'RELATED'];
export const TRACKED: Intervals = members(TRACKED_STATES.map((state) => STATES.indexOf(state)));

/** 1 if the connection's destination has been translated. Only files that test it have this field. */
export const DNAT: Field = { name: 'dnat', type: 'tbv', bits: 1 };

export const setDnat = (value: 0n | 1n): Step => ({ do: 'set', field: DNAT.name, bits: 1, value });
export const forgetDnat = (cause: string): Step => ({ do: 'forget', field: DNAT.name, bits: 1, cause });

/** To come before the translation itself. The kernel notes one only if it changes the address or the port. */
export function notingDnat(nat: Nat, bits: AddressBits, text: string): Step {
  const unsure = forgetDnat(`whether ${text} changes anything`);
  if (nat.is === 'map network') return unsure;
  const tests = [
    ...(nat.is === 'translate' && nat.addresses ? [{ field: 'dst', bits, within: nat.addresses }] : []),
    ...(nat.ports ? [{ field: 'dport', bits: 16, within: nat.ports }] : []),
  ];
  return tests.reduce((inner: Step, test): Step => ({ do: 'if', test, yes: [inner], no: [setDnat(1n)] }), unsure);
}
