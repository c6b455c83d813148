import { setField } from '../../../engines/shared/elements/fields.js';
import { members } from '../../../engines/shared/elements/intervals.js';
import type { Field, Intervals } from '../../../engines/shared/elements/types.js';

/** The label for every name that no other label stands for. `eth+` is the same among names that start with `eth`. */
export const OTHER_NAMES = '+';

/** Names are endless, so the field has one member for each that is mentioned, and one for the rest. */
export function interfaceField(name: string, mentioned: Iterable<string>): Field {
  return setField(name, [...new Set([OTHER_NAMES, ...[...mentioned].sort()])], 'interface');
}

export function patternHolds(pattern: string, label: string): boolean {
  return pattern.endsWith('+') ? label.startsWith(pattern.slice(0, -1)) : label === pattern;
}

export function interfacesMatching(field: Field, pattern: string): Intervals {
  return members(field.labels!.flatMap((label, i) => (patternHolds(pattern, label) ? [i] : [])));
}
