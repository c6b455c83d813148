import { type ReplayEngine, type Replayer, Unsupported } from '../../../engines/replayer.js';
import { apply, lengthOf, type UpdateTrace, updateAt } from '../../../engines/shared/replay/trace.js';
import type { ReplayMeasurement, RunSettings } from '../messages.js';
import { ownPeakMiB } from '../processes.js';
import { REPORT_EVERY_MS, send } from '../send.js';
import { WarmKeeper } from '../warm-keeper.js';
import { measurePasses, type Pass } from './passes.js';

/** Runs an engine inside the worker, with the clock on each update and on nothing else. */
export class ReplayMeasurer {
  private readonly micros: Float32Array;
  private readonly keeper: WarmKeeper;

  constructor(
    private readonly engine: ReplayEngine,
    private readonly trace: UpdateTrace,
    private readonly settings: RunSettings,
  ) {
    this.micros = new Float32Array(lengthOf(trace));
    this.keeper = new WarmKeeper(settings.memoryMiB);
  }

  measure(checkpoints: readonly number[]): Promise<ReplayMeasurement> {
    return measurePasses(async (stops) => this.pass(stops), checkpoints, this.settings.runs);
  }

  private pass(checkpoints: readonly number[]): Pass {
    const { engine, trace, micros } = this;
    this.keeper.beforeRun();
    const replayer = engine.replay(trace.network);
    if (trace.network.tables.length > 0 && !replayer.entry) throw new Unsupported('it takes no access lists');
    const loops: number[] = [];
    if (checkpoints.length > 0) {
      const censuses = checkpoints.map((end, i) => {
        this.follow(replayer, checkpoints[i - 1] ?? 0, end, loops);
        // Each census may take as long as a run.
        send({ type: 'untimed' });
        return replayer.census();
      });
      return { micros, loops, censuses, peakMemoryMiB: null, cpuSeconds: null };
    }
    send({ type: 'phase', phase: 'build', spentSeconds: 0 });
    this.follow(replayer, 0, micros.length, loops);
    send({ type: 'untimed' });
    const peakMemoryMiB = ownPeakMiB();
    this.keeper.afterRun(replayer, peakMemoryMiB);
    return { micros, loops, censuses: [], peakMemoryMiB, cpuSeconds: null };
  }

  private follow(replayer: Replayer, from: number, to: number, loops: number[]): void {
    const { trace, micros } = this;
    let reportedAt = performance.now();
    for (let i = from; i < to; i++) {
      const update = updateAt(trace, i);
      const start = performance.now();
      const isLooping = apply(replayer, update);
      const end = performance.now();
      micros[i] = 1000 * (end - start);
      if (typeof isLooping !== 'boolean') throw new Error(`its answer to update ${i + 1} is neither true nor false`);
      if (isLooping) loops.push(i + 1);
      if (end - reportedAt < REPORT_EVERY_MS) continue;
      reportedAt = end;
      send({ type: 'progress', progress: { done: i + 1, total: micros.length, unit: 'updates' } });
    }
  }
}
