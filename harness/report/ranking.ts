// The one ranking of the engines on an input, for every kind of work. It is by first runs, which every engine has.

import { ratioInterval } from '../record/forks.js';
import { type Interval, SINGLE_RUN_ALLOWANCE } from '../record/intervals.js';
import type { RowKind, RunKind } from '../record/row-kind.js';
import { hasSteadyTime, isWarm } from '../record/rows.js';
import type { Row } from '../record/schema.js';
import { doubtAbout } from './doubts.js';
import { formatInterval, formatRatio, MISSING } from './numbers.js';

interface Lead {
  /** The slower engine's time over the faster one's. */
  readonly ratio: number;
  readonly interval: Interval | null;
}

export interface Wording<R> {
  time(seconds: number, row: R): string;
  /** What to add to a rival's name, such as that it has done more than the leader. */
  aboutRival?(rival: R, leader: R): string;
}

const NOISY_SPREAD = 0.25;

const isClear = ({ ratio, interval }: Lead): boolean => (interval ? interval[0] > 1 : ratio >= SINGLE_RUN_ALLOWANCE);
const formatLead = ({ ratio, interval }: Lead): string =>
  `${formatRatio(ratio)}${interval ? ` ${formatInterval(interval)}` : ''}`;

export class Ranking<R extends Row> {
  /** The fastest first. */
  readonly ranked: readonly R[];
  /** The ranked rows, then the others that finished, and then the rest. */
  readonly rows: readonly R[];

  constructor(
    private readonly kind: RowKind<R>,
    private readonly given: readonly R[],
  ) {
    const finished = given.filter((row) => kind.seconds(row, 'first') !== null);
    this.ranked = finished
      .filter((row) => this.whyUnranked(row) === undefined)
      .sort((a, b) => this.seconds(a, 'first') - this.seconds(b, 'first'));
    this.rows = [...new Set([...this.ranked, ...finished, ...given])];
  }

  /** For a row that has finished. */
  whyUnranked(row: R): string | undefined {
    if (this.kind.paceAmong?.(row, this.given) === null)
      return 'it ran apart from the others, and its reference is missing';
    return doubtAbout(this.kind, row) ?? this.kind.lesserJob(row);
  }

  /** What to bear in mind about a row that has finished. */
  remarksOn(row: R): string[] {
    const reason = this.whyUnranked(row);
    return [...(reason ? [`not ranked, since ${reason}`] : []), ...((row.spread ?? 0) > NOISY_SPREAD ? ['noisy'] : [])];
  }

  /** A row's first run over the leader's, and the 95% interval of that ratio. */
  ratioCells(row: R): [ratio: string, interval: string] {
    if (!this.ranked.includes(row))
      return [row.status === 'ok' ? 'unranked' : row.skipped ? 'skipped' : row.status, MISSING];
    if (row === this.ranked[0]) return [formatRatio(1), MISSING];
    const { ratio, interval } = this.lead(this.ranked[0]!, row, 'first');
    return [Number.isFinite(ratio) ? formatRatio(ratio) : MISSING, interval ? formatInterval(interval) : MISSING];
  }

  /** A row's warm runs over those of the engine that is fastest warm. */
  warmRatioCell(row: R): string {
    const warm = this.ranked.filter(isWarm).sort((a, b) => this.seconds(a, 'median') - this.seconds(b, 'median'));
    if (warm.length < 2 || !warm.includes(row)) return MISSING;
    return row === warm[0] ? formatRatio(1) : formatLead(this.lead(warm[0]!, row, 'median'));
  }

  /** Who is ahead, and by how much. An engine has won only if it is clearly ahead on first runs and on warm ones. */
  verdict(wording: Wording<R>): string {
    const [leader, ...rivals] = this.ranked;
    if (!leader)
      return 'No engine can be ranked: none did the whole job, with the right counts, in a time that we can trust.';
    const took = wording.time(this.seconds(leader, 'first'), leader);
    if (rivals.length === 0)
      return `${leader.engine} took ${took} on a first run${this.rows.length > 1 ? ', and no other engine can be ranked with it' : ''}.`;
    const close = rivals.find((rival) => !isClear(this.lead(leader, rival, 'first')));
    const rival = close ?? rivals[0]!;
    const margin = `${formatLead(this.lead(leader, rival, 'first'))} as fast as ${rival.engine}${wording.aboutRival?.(rival, leader) ?? ''}`;
    const objection = this.onWarmRuns(leader, rivals, wording);
    if (close) {
      const warm = objection ?? `On warm runs, ${leader.engine} is ahead.`;
      return `First runs are too close to call: ${leader.engine} took ${took}, and was ${margin}. ${warm}`;
    }
    if (objection) return `${leader.engine} is ahead on first runs, with ${took}: ${margin}. ${objection}`;
    const warm =
      isWarm(leader) && isWarm(rival) ? `, and ${formatLead(this.lead(leader, rival, 'median'))} on warm runs` : '';
    return `${leader.engine} won with ${took}: ${margin} on first runs${warm}.`;
  }

  /** Why the warm runs do not show the leader to be clearly ahead, if they do not. */
  private onWarmRuns(leader: R, rivals: readonly R[], wording: Wording<R>): string | undefined {
    // A leader with no warm runs could only be faster with them.
    const steady = rivals.filter(hasSteadyTime).sort((a, b) => this.seconds(a, 'median') - this.seconds(b, 'median'));
    const close = steady.find((rival) => !isClear(this.lead(leader, rival, 'median')));
    if (!close) {
      const cold = rivals.find((rival) => !hasSteadyTime(rival));
      return cold && `${cold.engine} has no warm runs to compare.`;
    }
    const isBehind = this.seconds(close, 'median') < this.seconds(leader, 'median');
    if (!hasSteadyTime(leader)) {
      const took = wording.time(this.seconds(close, 'median'), close);
      return `On warm runs, ${close.engine} ${isBehind ? 'is ahead' : 'is close behind'} with ${took}, and ${leader.engine} has none.`;
    }
    const [faster, slower]: [R, R] = isBehind ? [close, leader] : [leader, close];
    const lead = this.lead(faster, slower, 'median');
    const margin = `${formatLead(lead)} as fast as ${slower.engine}`;
    return isClear(lead)
      ? `On warm runs, ${faster.engine} is ahead: ${margin}.`
      : `Warm runs are too close to call: ${faster.engine} was ${margin}.`;
  }

  /** The time that a finished row is ranked on. */
  seconds(row: R, kind: RunKind): number {
    const pace = this.kind.paceAmong?.(row, this.given) ?? 1;
    return pace * (this.kind.rankedSeconds?.(row, kind) ?? this.kind.seconds(row, kind)!);
  }

  private lead(faster: R, slower: R, kind: RunKind): Lead {
    const secondsOf = (row: R): number => this.seconds(row, kind);
    return { ratio: secondsOf(slower) / secondsOf(faster), interval: ratioInterval(slower, faster, secondsOf) };
  }
}
