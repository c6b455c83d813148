// What `bench` and `paper` have in common.

import type { Input } from '../../datasets/catalogue/load.js';
import { unknownName } from '../../rules/model/nearest.js';
import type { Result } from '../record/schema.js';
import { benchReport } from '../report/bench-table.js';
import { outcomeOf } from '../report/build-remarks.js';
import { datasetRows } from '../report/grid.js';
import { wrapped } from '../report/render-terminal.js';
import { withSubsamples } from '../run/subsamples.js';
import { BUILD, type BuildTask } from '../run/work/build.js';
import type { Contender } from '../run/work/work.js';
import type { RunFlags } from './run-flags.js';
import type { Cells } from './session.js';

function checkFieldOrder(input: Input, names: readonly string[] = []): Input {
  if (!('load' in input)) return input;
  const load: typeof input.load = async () => {
    const workload = await input.load();
    const fields = workload.matches.layout.map(({ name }) => name);
    const unknown = names.find((name) => !fields.includes(name));
    if (unknown !== undefined) throw unknownName(`field of ${input.id} in --field-order`, unknown, fields);
    return workload;
  };
  return { ...input, load };
}

export function buildCells(
  inputs: readonly Input[],
  contenders: readonly Contender<BuildTask>[],
  { fieldOrder, ladder, finish }: RunFlags & { readonly finish?: boolean },
): Cells<BuildTask, Result> {
  return {
    work: BUILD,
    inputs: inputs.map((input) => checkFieldOrder(input, fieldOrder)),
    contenders,
    strategy: ladder === false ? undefined : withSubsamples(ladder === true),
    outcomeOf,
    report(rows, width) {
      const dataset = datasetRows(rows)[0]!;
      return dataset.isAvailable
        ? benchReport(dataset, width, finish)
        : wrapped(`${dataset.id}: unavailable: ${rows[0]!.reason}`, width);
    },
  };
}
