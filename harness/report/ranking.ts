// The one ranking of the engines on an input, for every kind of work.

import { hasInterval, type Ratio, timeRatio, withNoise } from '../record/ratio.js';
import type { RowKind } from '../record/row-kind.js';
import { LONG_RUN_SECONDS } from '../record/rows.js';
import type { Row } from '../record/schema.js';
import { type Bounds, busyShareOf, isExact, type Phase, type Runs, timeOf } from '../record/time.js';
import { MISSING } from './counts.js';
import { formatInterval, formatLead, formatRatio, statusCell } from './numbers.js';

export interface Wording<R> {
  time(seconds: number, row: R): string;
  /** What to add to a rival's name, such as that it has done more than the leader. */
  aboutRival?(rival: R, leader: R): string;
}

const NOISY_SPREAD = 0.25;

const isClear = (lead: Ratio): boolean => withNoise(lead)[0] > 1;

export function busyNote(rows: readonly Row[]): string[] {
  const share = busyShareOf(rows);
  return share === undefined
    ? []
    : [
        `The machine was busy: runs waited for a processor for ${Math.round(100 * share)}% of their time, so their times are too long.`,
      ];
}

export class Ranking<R extends Row> {
  readonly phase: Phase;
  /** Those that finished the job, the fastest first. */
  readonly ranked: readonly R[];
  /** Those that were stopped at the same job, and so have a lower bound. The lowest first. */
  readonly bounded: readonly R[];
  /** The ranked and the bounded rows, then the others that finished, and then the rest. */
  readonly rows: readonly R[];

  constructor(
    private readonly kind: RowKind<R>,
    private readonly given: readonly R[],
  ) {
    this.phase = kind.rankedPhase(given);
    const timed = this.fastestFirst(given.filter((row) => this.timeOf(row) && !this.whyUnranked(row)));
    this.ranked = timed.filter(({ status }) => status === 'ok');
    this.bounded = timed.filter(({ status }) => status !== 'ok');
    this.rows = [
      ...new Set([...this.ranked, ...this.bounded, ...given.filter(({ status }) => status === 'ok'), ...given]),
    ];
  }

  timeOf(row: R, runs?: Runs): Bounds | undefined {
    return timeOf(row, this.given, this.phase, runs);
  }

  /** What to bear in mind about a row that has finished. */
  remarksOn(row: R): string[] {
    const reason = this.whyUnranked(row);
    const isColdAmongWarm =
      !row.warm && row.firstRunSeconds! < LONG_RUN_SECONDS && this.ranked.some(({ warm }) => warm);
    return [
      ...(reason ? [`not ranked, since ${reason}`] : []),
      ...(isColdAmongWarm
        ? [`it has no warm runs${row.wallSeconds === null ? '' : ', which keepAlive would give it'}`]
        : []),
      ...((row.spread ?? 0) > NOISY_SPREAD ? ['noisy, as its samples vary widely'] : []),
    ];
  }

  /** A row's time over that of the fastest engine, and the 95% interval of that ratio. */
  ratioCells(row: R, runs?: Runs): [ratio: string, interval: string] {
    const [leader] = this.fastestFirst(this.ranked, runs);
    if (!leader || !(this.ranked.includes(row) || this.bounded.includes(row)))
      return [row.status === 'ok' ? 'unranked' : statusCell(row), MISSING];
    if (row === leader) return [formatRatio(1), MISSING];
    const ratio = this.lead(leader, row, runs);
    if (!Number.isFinite(ratio.low)) return [MISSING, MISSING];
    return [
      `${isExact(ratio) ? '' : '>'}${formatRatio(ratio.low)}`,
      hasInterval(ratio) ? formatInterval(withNoise(ratio)) : MISSING,
    ];
  }

  /** Who is ahead, and by how much. An engine has won only if it is ahead of every other beyond the noise. */
  verdict(wording: Wording<R>): string {
    const [leader] = this.ranked;
    if (!leader)
      return 'No engine can be ranked: none did the whole job, with the right counts, in a time that we can trust.';
    const took = wording.time(this.timeOf(leader)!.low, leader);
    const rivals = this.fastestFirst([...this.ranked.slice(1), ...this.bounded]);
    if (rivals.length === 0)
      return `${leader.engine} took ${took}${this.rows.length > 1 ? ', and no other engine can be ranked with it' : ''}.`;
    const close = rivals.find((rival) => !isClear(this.lead(leader, rival)));
    const rival = close ?? rivals[0]!;
    if (close && close.status !== 'ok')
      return `${leader.engine} took ${took}, and ${close.engine} was stopped too early to compare.`;
    const margin = `${formatLead(this.lead(leader, rival))} as fast as ${rival.engine}${wording.aboutRival?.(rival, leader) ?? ''}`;
    const steady = close
      ? `Too close to call: ${leader.engine} took ${took}, and was ${margin}.`
      : `${leader.engine} won with ${took}: ${margin}.`;
    return steady + this.onFirstRuns();
  }

  private onFirstRuns(): string {
    const [first, second] = this.fastestFirst(this.ranked, 'first');
    if (!first || !second || !this.ranked.some(({ warm }) => warm)) return '';
    return ` On first runs, ${first.engine} was ${formatLead(this.lead(first, second, 'first'))} as fast as ${second.engine}.`;
  }

  private whyUnranked(row: R): string | undefined {
    if (row.reference && !this.timeOf(row)) return 'it ran apart from the others, and its reference is missing';
    return row.doubt ?? this.kind.whyUnranked(row, this.given);
  }

  private fastestFirst(rows: readonly R[], runs?: Runs): R[] {
    return rows.toSorted((a, b) => this.timeOf(a, runs)!.low - this.timeOf(b, runs)!.low);
  }

  private lead(faster: R, slower: R, runs?: Runs): Ratio {
    return timeRatio(slower, faster, this.given, this.phase, runs);
  }
}
