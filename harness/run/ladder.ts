// A ladder runs the engines on growing shares of a dataset's matches. It gives a size at which all of them finish and
// can be held against each other, and tells which of them need not try the whole dataset.

import { MatchSet } from '../../engines/shared/elements/match-set.js';
import { Random } from '../../engines/shared/elements/random.js';
import { identity } from '../../engines/shared/tables/arrays.js';
import { LadderRows } from '../record/growth.js';
import { cellKey, formatShare, isRung } from '../record/rows.js';
import { makeResult, type Result } from '../record/schema.js';
import { DEFAULT_FORKS, type Method } from './plan.js';
import type { Prepared, Runner, Strategy } from './runner.js';
import type { BuildTask } from './work/build.js';
import type { Contender } from './work/work.js';

export type LadderMode = 'always' | 'never' | 'if needed';
type Engine = Contender<BuildTask>;

/** The lowest rung has about this many matches, within the two shares below. */
const FEWEST_MATCHES = 32;
const LARGEST_LOWEST_SHARE = 1 / 8;
const SMALLEST_LOWEST_SHARE = 1 / 256;
/** An engine climbs until a rung takes this long. The next one commonly takes two to ten times as long. */
const TOP_RUNG_SECONDS = 0.75;
/** From a rung this long, an engine that is expected to take under this share of the limit goes on to the whole dataset. */
const SHORTEST_TOP_RUNG_SECONDS = 0.25;
const SAFE_SHARE_OF_LIMIT = 0.5;
const RUNG_TIMEOUT_SECONDS = 10;
/** With fewer PECs, to try the whole dataset is about as quick as to climb. */
const CLIMB_FIRST_FROM_PECS = 100_000;
/** A run is skipped if it is expected to take this many times its limit. */
const SKIP_MARGIN = 1.5;

/** The shares of a ladder, the smallest first. Each is twice the one before, and has at least one match. */
export function sharesFor(matches: number): number[] {
  const shares: number[] = [];
  for (let share = 1 / 2; share >= SMALLEST_LOWEST_SHARE; share /= 2)
    if (share * matches >= (share >= LARGEST_LOWEST_SHARE ? 1 : FEWEST_MATCHES)) shares.unshift(share);
  return shares;
}

/** The first matches in a seeded order, so that each share holds the smaller ones. They keep the order of the file. */
export function shareOf({ matches }: BuildTask, share: number, seed: number): BuildTask {
  const chosen = new Random(seed).shuffle(identity(matches.count)).slice(0, Math.round(share * matches.count));
  const kept = Array.from(chosen.sort(), (index) => matches.at(index));
  return { rules: kept.length, matches: MatchSet.from(matches.layout, kept), share };
}

class Ladder {
  private readonly rungs = new Map<number, Prepared<BuildTask, Result>>();

  constructor(
    private readonly runner: Runner<BuildTask, Result>,
    private readonly whole: Prepared<BuildTask, Result>,
  ) {}

  get rows(): LadderRows {
    return new LadderRows(this.ownRows());
  }

  private ownRows(): Result[] {
    const { dataset, inputSha256 } = this.whole.facts;
    return this.runner
      .all()
      .filter((row) => row.dataset === dataset && (isRung(row) || row.inputSha256 === inputSha256));
  }

  /** A rung is run once in each fork, since ladders compare first runs. */
  private method(forks: number): Method {
    const { settings } = this.runner.plan;
    return {
      settings: { ...settings, runs: 1, timeoutSeconds: Math.min(settings.timeoutSeconds, RUNG_TIMEOUT_SECONDS) },
      forks,
    };
  }

  private rung(share: number): Prepared<BuildTask, Result> {
    const { runner, whole, rungs } = this;
    if (!rungs.has(share))
      rungs.set(share, runner.prepare(whole.facts, shareOf(whole.task, share, runner.plan.settings.seed)));
    return rungs.get(share)!;
  }

  private async step(engine: Engine, share: number): Promise<Result> {
    await this.runner.takeTurns(this.rung(share), [engine], this.method(1));
    return this.runner.rowOf(this.rung(share), engine.id)!;
  }

  async climb(engine: Engine, isHighEnough = (_rung: Result): boolean => false): Promise<void> {
    for (const share of sharesFor(this.whole.task.matches.count)) {
      const rung = await this.step(engine, share);
      if (rung.status !== 'ok' || rung.firstRunSeconds! >= TOP_RUNG_SECONDS || isHighEnough(rung)) return;
    }
  }

  /** If an engine cannot finish even the lowest rung, all go further down, until there is one that they have in common. */
  async descend(engines: readonly Engine[]): Promise<void> {
    const { count } = this.whole.task.matches;
    const isTooHigh = (share: number): boolean =>
      engines.some(({ id }) => isUnfinished(this.runner.rowOf(this.rung(share), id)));
    for (let share = sharesFor(count)[0] ?? 0; share * count >= 4 && isTooHigh(share); ) {
      share /= 4;
      for (const engine of engines) await this.step(engine, share);
    }
  }

  /** The engines are compared on the common rung, so it gets as many forks as the whole dataset. */
  async repeatCommonRung(engines: readonly Engine[]): Promise<void> {
    const { commonShare } = this.rows;
    if (!commonShare) return;
    const { forks, settings } = this.runner.plan;
    const rung = this.rung(commonShare);
    const finished = engines.filter(({ id }) => this.runner.rowOf(rung, id)?.status === 'ok');
    await this.runner.takeTurns(rung, finished, this.method(forks ?? (settings.runs === 1 ? 1 : DEFAULT_FORKS)));
  }

  /** The row of an engine that clearly cannot finish the whole dataset. */
  async skip(engine: Engine): Promise<Result | undefined> {
    const { whole } = this;
    const { timeoutSeconds } = this.runner.plan.settings;
    if ((this.rows.sizeAt() ?? 0) < CLIMB_FIRST_FROM_PECS || engine.whyUnsupported?.(whole.task)) return undefined;
    const expected = (): number | undefined => this.rows.plannedSeconds(engine.id);
    await this.climb(
      engine,
      (rung) =>
        rung.firstRunSeconds! >= SHORTEST_TOP_RUNG_SECONDS &&
        (expected() ?? Infinity) < SAFE_SHARE_OF_LIMIT * timeoutSeconds,
    );
    if ((expected() ?? 0) <= SKIP_MARGIN * timeoutSeconds) return undefined;
    return makeResult({
      ...whole.facts,
      engine: engine.id,
      status: 'timeout',
      skipped: true,
      reason: `not run, since by its ladder it would go far over the limit of ${timeoutSeconds} s`,
      timeoutSeconds,
      yields: engine.declaration?.yields,
      // It has not run for any time, and so gives no lower bound.
      progress: { phase: 'loading', seconds: 0 },
    });
  }

  /** Writes into the rows at full size what their ladders have shown. */
  annotate(): void {
    const [own, ladder] = [this.ownRows(), this.rows];
    for (const { engine } of own.filter((row) => !isRung(row))) {
      const row = this.runner.rowOf(this.whole, engine)!;
      const extrapolated = row.status === 'timeout' ? ladder.extrapolate(engine) : undefined;
      // A run that was stopped after longer than that has shown it to be wrong.
      if (extrapolated?.isTrusted && (row.skipped || extrapolated.seconds > row.timeoutSeconds!))
        this.runner.store({ ...row, extrapolatedSeconds: extrapolated.seconds });
      const wrong = own.find((rung) => rung.engine === engine && isRung(rung) && rung.status === 'wrong');
      if (wrong && row.status === 'ok')
        this.runner.store({ ...row, doubt: `its counts are wrong on ${formatShare(wrong.share!)} of the matches` });
    }
  }
}

const isUnfinished = (row: Result | undefined): boolean => row?.status === 'timeout' || row?.status === 'out-of-memory';

export function withLadder(mode: LadderMode): Strategy<BuildTask, Result> {
  return async (runner, whole, engines) => {
    if (mode === 'never') return runner.takeTurns(whole, engines);
    const ladder = new Ladder(runner, whole);
    const earlier = new Set(runner.all().map(cellKey));
    await runner.takeTurns(
      whole,
      engines,
      runner.plan,
      runner.plan.maySkip ? (engine) => ladder.skip(engine) : undefined,
    );
    const rowOf = ({ id }: Engine): Result => runner.rowOf(whole, id)!;
    const hasWrongRung = runner
      .all()
      .some((row) => isRung(row) && row.status === 'wrong' && row.dataset === whole.facts.dataset);
    if (mode === 'if needed' && !engines.map(rowOf).some(isUnfinished) && !hasWrongRung) {
      runner.remove((row) => isRung(row) && !earlier.has(cellKey(row)));
      return;
    }
    const climbers = engines.filter(
      (engine) => rowOf(engine).status !== 'unsupported' && rowOf(engine).status !== 'error',
    );
    const slow = climbers.filter((engine) => mode === 'always' || isUnfinished(rowOf(engine)));
    for (const engine of slow) await ladder.climb(engine);
    // An engine with a time on the whole dataset need go no higher than the rung that all have in common.
    const lowestTop = Math.min(...slow.map(({ id }) => ladder.rows.rungsOf(id).at(-1)?.share ?? 0));
    for (const engine of climbers.filter((other) => !slow.includes(other)))
      await ladder.climb(engine, ({ share }) => share! >= lowestTop);
    await ladder.descend(climbers);
    await ladder.repeatCommonRung(climbers);
    ladder.annotate();
  };
}
