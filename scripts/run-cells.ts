import { DEFAULT_MAX_PECS } from '../engines/engine.js';
import type { Result } from '../harness/record/schema.js';
import { Runner } from '../harness/run/runner.js';
import { BUILD, type BuildTask } from '../harness/run/work/build.js';
import type { Contender } from '../harness/run/work/work.js';
import { loadDataset } from './load-dataset.js';

/** Runs engines on one dataset as `bench` does, but prints and stores nothing. */
export async function runCells(dataset: string, contenders: readonly Contender<BuildTask>[]): Promise<Result[]> {
  const { id, provenance, ...workload } = await loadDataset(dataset);
  const settings = { timeoutSeconds: 60, memoryMiB: 8192, maxPecs: DEFAULT_MAX_PECS, seed: 1 };
  const plan = { inputs: [{ id, provenance, load: async () => workload }], contenders, settings };
  const silent = { planned() {}, started() {}, changed() {}, cellFinished() {}, inputFinished() {} };
  return new Runner(BUILD, plan, [], silent).run();
}
