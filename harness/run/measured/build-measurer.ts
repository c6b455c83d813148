import type { Built, Counts, Engine, Progress, RunContext } from '../../../engines/engine.js';
import { WrongVerdict, whyUnsupported } from '../../../engines/engine.js';
import { Unsupported } from '../../../engines/replayer.js';
import { tupleType } from '../../../engines/shared/elements/fields.js';
import type { MatchSet } from '../../../engines/shared/elements/match-set.js';
import { summariseLattice } from '../../../engines/shared/lattice/digest.js';
import { LONG_RUN_SECONDS } from '../../record/rows.js';
import type { Measurement } from '../protocol.js';
import { type BuildRun, measureBuilds } from '../sampling/builds.js';
import { type Host, REPORT_EVERY_MS } from './host.js';
import { readBuild, type StoredBuild, writeBuild } from './shared-build.js';
import { WarmKeeper } from './warm-keeper.js';

/** Where there is only one run, sharing a first phase pays from here on. Otherwise only a long run is its own sample. */
const WORTH_SHARING_SECONDS = 0.2;

interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
}

/** Runs an engine, with the clock on all that it does with the matches and on nothing else. */
export class BuildMeasurer {
  /** After the first run, and null before it. */
  private peakMemoryMiB: number | null = null;
  /** From the first run only, since it can take longer than the run itself. */
  private summary: Pick<Counts, 'edges' | 'latticeDigest'> = {};
  private stored: StoredBuild | undefined;
  private lastReport = -Infinity;
  private readonly keeper: WarmKeeper;
  private readonly context: RunContext & { deadline: number };

  constructor(
    private readonly engine: Engine,
    private readonly host: Host,
  ) {
    const { maxPecs, seed, fieldOrder, memoryMiB } = host.settings;
    this.keeper = new WarmKeeper(memoryMiB);
    this.context = { progress: (report) => this.report(report), maxPecs, seed, fieldOrder, deadline: Infinity };
  }

  async measure(matches: MatchSet): Promise<Measurement<BuildRun['counts']>> {
    const { engine, host } = this;
    const { clock, settings, isModule, sharedBuild, scratchFd } = host;
    if (!isModule) this.refuseUnsupported(matches);
    await engine.load?.();
    if (sharedBuild && !sharedBuild.gives) this.stored = readBuild(scratchFd, sharedBuild.key);
    const sampling = { clock, runs: this.stored ? 1 : settings.runs, isOutside: isModule };
    const measured = await measureBuilds((input) => this.run(input), matches, sampling);
    return { ...measured, answer: { ...measured.answer, ...this.summary }, hasSharedBuild: this.stored !== undefined };
  }

  private refuseUnsupported(matches: MatchSet): void {
    const reason = whyUnsupported(this.engine, matches);
    if (reason !== undefined) throw new Unsupported(reason);
  }

  private report(progress: Progress): void {
    const now = this.host.clock.now();
    if (now - this.lastReport < REPORT_EVERY_MS) return;
    this.lastReport = now;
    this.host.send({ type: 'progress', progress });
  }

  /** `spentSeconds` are those of the run so far, which count towards its limit. */
  private async timed<T>(
    phase: 'build' | 'emptiness',
    spentSeconds: number,
    work: () => Promise<T>,
  ): Promise<[T, Cost]> {
    const { clock, send, settings } = this.host;
    send({ type: 'phase', phase, spentSeconds });
    const cpuBefore = clock.cpuSeconds();
    const start = clock.now();
    this.context.deadline = start + 1000 * (settings.timeoutSeconds - spentSeconds);
    const value = await work();
    const seconds = (clock.now() - start) / 1000;
    const cpuSeconds = clock.cpuSeconds() - cpuBefore;
    send({ type: 'untimed' });
    return [value, { seconds, cpuSeconds }];
  }

  /** A module could do its work in any function that sees the matches, so each of those is timed. */
  private async build(matches: MatchSet): Promise<[{ built: Built; counts?: Counts }, Cost]> {
    const { engine, context, stored } = this;
    if (stored) return [{ built: engine.resume!(stored, matches, context) }, stored.cost];
    return this.timed('build', 0, async () => {
      if (this.host.isModule) this.refuseUnsupported(matches);
      const built = await engine.build(matches, context);
      return { built, counts: built.checkEmptiness ? undefined : { ...built.counts() } };
    });
  }

  private check(built: Built, spentSeconds: number): Promise<[Counts, Cost]> {
    const { isModule } = this.host;
    if (!isModule) built.prepareCheck?.();
    return this.timed('emptiness', spentSeconds, async () => {
      if (isModule) built.prepareCheck?.();
      await built.checkEmptiness!();
      return { ...built.counts() };
    });
  }

  private async run(matches: MatchSet): Promise<BuildRun> {
    const { clock } = this.host;
    this.keeper.beforeRun();
    const start = clock.now();
    const [{ built, counts: early }, build] = await this.build(matches);
    const [counts, check] = early ? [early] : await this.check(built, build.seconds);
    const occupiedSeconds = (clock.now() - start) / 1000;
    if (this.peakMemoryMiB === null) this.afterFirstRun(built, matches, build, occupiedSeconds);
    return {
      counts,
      buildSeconds: build.seconds,
      emptinessSeconds: check?.seconds ?? null,
      cpuSeconds: build.cpuSeconds + (check?.cpuSeconds ?? 0),
      peakMemoryMiB: this.peakMemoryMiB,
      occupiedSeconds,
    };
  }

  private afterFirstRun(built: Built, { layout }: MatchSet, build: Cost, occupiedSeconds: number): void {
    const { clock, settings, sharedBuild, scratchFd, isModule } = this.host;
    const peakMemoryMiB = Math.max(clock.peakMemoryMiB(), this.stored?.cost.peakMemoryMiB ?? 0);
    this.peakMemoryMiB = peakMemoryMiB;
    this.keeper.afterRun(built, peakMemoryMiB);
    if (sharedBuild?.gives && occupiedSeconds >= (settings.runs === 1 ? WORTH_SHARING_SECONDS : LONG_RUN_SECONDS))
      writeBuild(scratchFd, sharedBuild.key, { ...built.share!(), cost: { ...build, peakMemoryMiB } });
    if (isModule || !built.fullLattice) return;
    const { packets, ...summary } = summariseLattice(built.fullLattice());
    const { top, cardinality } = tupleType(layout);
    if (packets !== cardinality(top))
      throw new WrongVerdict(`its cardinalities add up to ${packets}, and there are ${cardinality(top)} packets`);
    this.summary = summary;
  }
}
