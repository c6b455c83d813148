// The second half of `paper --finish`: the cells that timed out under the first limit.

import { sum } from 'simple-statistics';
import { costOf, type LongCell, longCells, runWithin } from '../paper/finish.js';
import { cellKey } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { formatDuration } from '../report/counts.js';
import { datasetRows } from '../report/grid.js';
import { besideReference } from '../run/long-cell.js';
import { BUILD, type BuildTask } from '../run/work/build.js';
import { selectContenders } from '../run/work/contenders.js';
import { warn } from './output.js';
import type { Cells, Session } from './session.js';

const describe = (cells: readonly LongCell[]): string =>
  `${cells.length} long cell${cells.length === 1 ? '' : 's'}, of about ${formatDuration(sum(cells.map(costOf)))} by a rough guess`;

/** Only those among `cells`, and only on the data that their rows were measured on. */
export async function runLongCells(
  session: Session,
  cells: Cells<BuildTask, Result>,
  budgetSeconds: number,
): Promise<void> {
  const inputsOf = ({ dataset, provenance }: Result): typeof cells.inputs =>
    cells.inputs.filter((input) => input.id === dataset && input.provenance === provenance && 'load' in input);
  const enginesOf = ({ engine }: Result): typeof cells.contenders => cells.contenders.filter(({ id }) => id === engine);
  const open = (): LongCell[] =>
    longCells(datasetRows(session.record.results)).filter(
      ({ row }) => inputsOf(row).length > 0 && enginesOf(row).length > 0,
    );
  const planned = open();
  if (planned.length > 0) warn(`To run: ${describe(planned)}. Each is saved when it ends.`);
  await runWithin(budgetSeconds, planned, async ({ row, reference, timeoutSeconds }) => {
    warn(`Running ${cellKey(row)} for up to ${formatDuration(timeoutSeconds)}, between runs of ${reference}.`);
    const [contender] = await selectContenders(BUILD, { engine: [reference] });
    await session.run({
      work: BUILD,
      inputs: inputsOf(row),
      contenders: enginesOf(row),
      isOfThisShard: true,
      strategy: besideReference(contender!),
      timeoutSeconds,
      outcomeOf: cells.outcomeOf,
    });
  });
  const left = open();
  if (left.length > 0) warn(`Still open: ${describe(left)}. The same command goes on from here.`);
}
