// Climbs the ladder of every long run that finished in a record, and holds its extrapolation against that run. One that
// would be shown must be within a factor of three.
// Usage: node dist/scripts/check-ladder.js [RESULTS] > results/ladder-check.json

import { readResults } from '../harness/record/files.js';
import { LadderRows } from '../harness/record/growth.js';
import { withLadder } from '../harness/run/ladder.js';
import { BUILD } from '../harness/run/work/build.js';
import { selectContenders } from '../harness/run/work/contenders.js';
import { groupBy } from '../rules/model/group-by.js';
import { runCells } from './run-cells.js';

const LONG_SECONDS = 4;
const TOLERANCE = 3;

const { results } = await readResults(process.argv[2] ?? 'results/paper');
const long = results.filter(
  (row) => row.status === 'ok' && row.provenance !== 'synthetic' && row.firstRunSeconds! >= LONG_SECONDS,
);
const checks = [];
for (const [dataset, rows] of groupBy(long, (row) => row.dataset)) {
  const earlier = results.filter((row) => row.dataset === dataset && row.status === 'ok');
  // The sweep gives the number of PECs on every rung.
  const contenders = await selectContenders(BUILD, { engine: ['sweep', ...rows.map(({ engine }) => engine)] });
  const ladder = new LadderRows(
    await runCells(dataset, contenders, { forks: 1, earlier, strategy: withLadder('always') }),
  );
  for (const { engine, firstRunSeconds } of rows) {
    const [guess, top] = [ladder.extrapolate(engine), ladder.growthOf(engine)?.top];
    if (guess && top)
      checks.push({
        dataset,
        engine,
        measured: firstRunSeconds!,
        ...guess,
        topSeconds: top.seconds,
        reach: ladder.sizeAt()! / top.size,
      });
  }
}
const rounded = (_: string, value: unknown): unknown =>
  typeof value === 'number' ? Number(value.toPrecision(3)) : value;
console.log(`[\n${checks.map((check) => JSON.stringify(check, rounded)).join(',\n')}\n]`);
const isOff = ({ seconds, measured }: { seconds: number; measured: number }): boolean =>
  Math.max(seconds / measured, measured / seconds) > TOLERANCE;
process.exitCode = checks.some((check) => check.isTrusted && isOff(check)) ? 1 : 0;
