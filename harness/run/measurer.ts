import type { Built, Counts, Engine, Progress, RunContext } from '../../engines/engine.js';
import { WrongVerdict } from '../../engines/engine.js';
import { tupleType } from '../../engines/shared/elements/fields.js';
import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import { summariseLattice } from '../../engines/shared/lattice/digest.js';
import { CHECKED_KEYS, COUNT_KEYS } from '../record/rows.js';
import type { BuildCost, Message, RunSettings, Sharing } from './messages.js';
import { SHARED_FD, UNSTEADY } from './messages.js';
import { ownPeakMiB } from './processes.js';
import type { Sample } from './sampler.js';
import { LONG_RUN_MS, takeSamples } from './sampler.js';
import { REPORT_EVERY_MS, send } from './send.js';
import { readShared, writeShared } from './shared-file.js';
import { WarmKeeper } from './warm-keeper.js';

/** Where there is only one run, sharing a first phase pays from here on. Otherwise only a long run is its own sample. */
const WORTH_SHARING_MS = 200;

function cpuSecondsSoFar(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs an engine inside the worker, with the clock on its two phases and on nothing else. */
export class Measurer {
  private first: { counts: Counts; peakMemoryMiB: number } | undefined;
  private readonly keeper: WarmKeeper;
  private lastReport = 0;
  private readonly context: RunContext & { deadline: number };

  constructor(
    private readonly engine: Engine,
    private readonly matches: MatchSet,
    private readonly settings: RunSettings,
    private readonly sharing: Sharing | undefined,
  ) {
    const { maxPecs, seed, fieldOrder } = settings;
    this.keeper = new WarmKeeper(settings.memoryMiB);
    this.context = { progress: (report) => this.report(report), maxPecs, seed, fieldOrder, deadline: Infinity };
  }

  async measure(): Promise<Message> {
    const timing = await takeSamples(() => this.run(), this.sharing?.gives === false ? 1 : this.settings.runs);
    return { type: 'done', timing, ...this.first! };
  }

  private report(progress: Progress): void {
    if (performance.now() - this.lastReport < REPORT_EVERY_MS) return;
    this.lastReport = performance.now();
    send({ type: 'progress', progress });
  }

  private async timed<T>(
    phase: 'build' | 'emptiness',
    spentSeconds: number,
    work: () => T | Promise<T>,
  ): Promise<{ value: T; seconds: number; cpuSeconds: number }> {
    send({ type: 'phase', phase, spentSeconds });
    const cpuBefore = cpuSecondsSoFar();
    const start = performance.now();
    this.context.deadline = start + 1000 * (this.settings.timeoutSeconds - spentSeconds);
    const value = await work();
    const seconds = (performance.now() - start) / 1000;
    const cpuSeconds = cpuSecondsSoFar() - cpuBefore;
    send({ type: 'untimed' });
    return { value, seconds, cpuSeconds };
  }

  private async run(): Promise<Sample> {
    const { engine, matches, context, sharing } = this;
    this.keeper.beforeRun();
    const start = performance.now();
    const build =
      sharing?.gives === false
        ? {
            value: engine.resume!(readShared(SHARED_FD), matches, context),
            seconds: sharing.buildSeconds,
            cpuSeconds: 0,
          }
        : await this.timed('build', 0, () => engine.build(matches, context));
    const built = build.value;
    const offer = (): void => this.offer(built, { buildSeconds: build.seconds, cpuSeconds: build.cpuSeconds }, start);
    if (built.checkEmptiness && built.prepareCheck) {
      built.prepareCheck();
      // Now, since the check itself may never finish.
      offer();
    }
    const check = built.checkEmptiness && (await this.timed('emptiness', build.seconds, () => built.checkEmptiness!()));
    const occupiedSeconds = (performance.now() - start) / 1000;
    const peakMemoryMiB = this.first?.peakMemoryMiB ?? ownPeakMiB();
    if (!built.prepareCheck) offer();
    this.holdToFirst(built, peakMemoryMiB);
    return {
      buildSeconds: build.seconds,
      emptinessSeconds: check?.seconds ?? null,
      cpuSeconds: build.cpuSeconds + (check?.cpuSeconds ?? 0),
      occupiedSeconds,
    };
  }

  private offer(built: Built, cost: Omit<BuildCost, 'peakMemoryMiB'>, start: number): void {
    const isSlow = performance.now() - start >= (this.settings.runs === 1 ? WORTH_SHARING_MS : LONG_RUN_MS);
    if (this.first || !this.sharing?.gives || !built.share || !isSlow) return;
    const peakMemoryMiB = ownPeakMiB();
    if (writeShared(SHARED_FD, built.share())) send({ type: 'shared', cost: { ...cost, peakMemoryMiB } });
  }

  /** Only after the first run, since it can take longer than the run itself. */
  private summary(built: Built): Pick<Counts, 'edges' | 'latticeDigest'> {
    if (!built.fullLattice) return {};
    const { packets, ...summary } = summariseLattice(built.fullLattice());
    const { top, cardinality } = tupleType(this.matches.layout);
    if (packets !== cardinality(top))
      throw new WrongVerdict(`its cardinalities add up to ${packets}, and there are ${cardinality(top)} packets`);
    return summary;
  }

  private holdToFirst(built: Built, peakMemoryMiB: number): void {
    const counts = built.counts();
    this.first ??= { counts: { ...counts, ...this.summary(built) }, peakMemoryMiB };
    this.keeper.afterRun(built, peakMemoryMiB);
    if ((built.fullLattice ? COUNT_KEYS : CHECKED_KEYS).some((key) => counts[key] !== this.first!.counts[key]))
      throw new WrongVerdict(UNSTEADY);
  }
}
