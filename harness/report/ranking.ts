import type { Phase } from '../../datasets/catalogue/published.js';
import type { Result } from '../record/schema.js';
import { formatRatio, formatSeconds } from './numbers.js';
import type { RunKind } from './ratios.js';
import { commonKind, findsAtoms, hasTimeGap, RUN_KIND_NAMES, secondsAs, yieldsOf } from './ratios.js';

/** Ratios under this are within the noise of a shared machine. */
export const TIME_NOISE = 2;

/** The engines that found the atoms of one dataset, the fastest first, with all times of one kind. */
export class Ranking {
  readonly kind: RunKind;
  readonly ranked: readonly Result[];

  constructor(private readonly results: readonly Result[]) {
    const finished = results.filter((row) => row.status === 'ok' && findsAtoms(row));
    this.kind = commonKind(finished.length > 0 ? finished : results.filter(({ status }) => status === 'ok'));
    const sorted = finished.toSorted((a, b) => this.seconds(a)! - this.seconds(b)!);
    // A time that our own clock does not bear out cannot win.
    const winner = sorted.findIndex((row) => !hasTimeGap(row));
    this.ranked = winner < 0 ? [] : sorted.slice(winner);
  }

  seconds(row: Result, phase: Phase = 'total'): number | null {
    return secondsAs(row, phase, this.kind);
  }

  /** Null for a row that is not ranked. */
  ratio(row: Result): number | null {
    const best = this.ranked.includes(row) && this.seconds(this.ranked[0]!);
    return best ? this.seconds(row)! / best : null;
  }

  /** What won, and by how much. */
  get sentence(): string {
    const [winner, second] = this.ranked;
    if (!winner)
      return 'No engine can be ranked: none found the atoms, with the right counts, in a time that we measured.';
    const took = `${formatSeconds(this.seconds(winner)!)} s`;
    const ratio = second && this.ratio(second);
    if (!ratio) {
      const how = this.kind === 'first' ? 'on its first run' : 'as a warm median';
      const alone = this.results.length > 1 ? ', and no other engine can be ranked with it' : '';
      return `${winner.engine} found the atoms in ${took} ${how}${alone}.`;
    }
    const more = ['cardinalities', 'edges'].filter(
      (kind) => yieldsOf(second).includes(kind) && !yieldsOf(winner).includes(kind),
    );
    const rival = `${second.engine}${more.length > 0 ? ` (which also yields ${more.join(' and ')})` : ''}`;
    return verdictSentence(winner.engine, took, ratio, `${rival}, ${RUN_KIND_NAMES[this.kind]}`);
  }
}

export function verdictSentence(winner: string, took: string, ratio: number, rival: string): string {
  const margin = `${formatRatio(ratio)} as fast as ${rival}`;
  return ratio < TIME_NOISE
    ? `${winner} was ahead with ${took}, but too close to call: ${margin}.`
    : `${winner} won with ${took}: ${margin}.`;
}
