import { distance } from 'fastest-levenshtein';
import { InputError, quoted } from './input-error.js';

/** An error for a mistyped name, with the nearest known ones. */
export function unknownName(kind: string, name: string, known: readonly string[]): InputError {
  const typed = name.toLowerCase().slice(0, 100);
  const cost = (candidate: string): number =>
    candidate.toLowerCase().includes(typed) ? 1 : distance(typed, candidate.toLowerCase());
  const nearest = known.toSorted((a, b) => cost(a) - cost(b)).slice(0, 3);
  return new InputError(
    `unknown ${kind} ${quoted(name)}${nearest.length > 0 ? `; nearest: ${nearest.join(', ')}` : ''}`,
  );
}
