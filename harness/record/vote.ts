import { groupBy } from '../../rules/model/group-by.js';
import type { Row } from './schema.js';

/** The rows that finished, in groups that had the same input. */
export function finishedByInput<R extends Row>(rows: readonly R[]): R[][] {
  const finished = rows.filter(({ status }) => status === 'ok');
  return [...groupBy(finished, ({ dataset, inputSha256 }) => `${inputSha256} ${dataset}`).values()];
}

/**
 * Each row that loses the vote on a value, with a row that contradicts it. Built-in engines outvote a newcomer. With no
 * majority, all lose.
 */
export function outvoted<R>(
  rows: readonly R[],
  valueIn: (row: R) => number | string | null,
  isOurs: (row: R) => boolean,
): [loser: R, other: R][] {
  const counted = rows.filter((row) => valueIn(row) !== null);
  if (counted.length < 2) return [];
  const voters = counted.some(isOurs) ? counted.filter(isOurs) : counted;
  const [first, second] = [...groupBy(voters, valueIn).values()].sort((a, b) => b.length - a.length);
  const agreed = first!.length > (second?.length ?? 0) ? valueIn(first![0]!) : null;
  return counted
    .filter((row) => valueIn(row) !== agreed)
    .map((row) => [
      row,
      counted.find((other) => (agreed === null ? valueIn(other) !== valueIn(row) : valueIn(other) === agreed))!,
    ]);
}
