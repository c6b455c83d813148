import { createHash } from 'node:crypto';
import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import type { UpdateTrace } from '../../engines/shared/replay/trace.js';

/** Tells stored rows of different input apart. Changing what is hashed would orphan every stored baseline. */
export function fingerprint({ layout, packed }: MatchSet): string {
  return createHash('sha256')
    .update(JSON.stringify(layout.map(({ name, type, bits, labels }) => [name, type, bits, labels ?? null])))
    .update(packed.intervals.map((values) => values.join(';')).join('|'))
    .update(packed.rows)
    .digest('hex');
}

export function traceFingerprint({ network, entries, rules, updates }: UpdateTrace): string {
  return createHash('sha256')
    .update(JSON.stringify([network, entries]))
    .update(rules)
    .update(updates)
    .digest('hex');
}
