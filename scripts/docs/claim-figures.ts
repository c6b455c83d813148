// What the README and the results page say about the paper, from results/paper. Every sentence follows from the record.

import { claimsTable } from '../../harness/paper/claim-tables.js';
import { CLAIMS, HEADLINE_CLAIMS } from '../../harness/paper/claims.js';
import { judge, type Verdict } from '../../harness/paper/judge.js';
import { reproduction } from '../../harness/paper/report.js';
import { readResults } from '../../harness/record/files.js';
import { datasetRows } from '../../harness/report/grid.js';
import { LIST } from '../../harness/report/names.js';
import { grid } from './grid.js';

const rows = datasetRows((await readResults('results/paper')).results);

const COUNTED: Readonly<Record<Verdict, readonly [one: string, several: string]>> = {
  holds: ['holds', 'hold'],
  'does not hold': ['does not hold', 'do not hold'],
  'too close to call': ['is too close to call', 'are too close to call'],
  'not decided': ['is not decided', 'are not decided'],
};

function tally(): string {
  const found = CLAIMS.map((claim) => judge(claim, 'plain', rows).verdict);
  const parts = Object.entries(COUNTED).flatMap(([verdict, [one, several]]) => {
    const count = found.filter((own) => own === verdict).length;
    return count > 0 ? `${count} ${count === 1 ? one : several}` : [];
  });
  return `Of the ${CLAIMS.length} more exact claims in its evaluation, ${LIST.format(parts)}.\n`;
}

const verdicts = (claims: typeof CLAIMS, columns: readonly string[]): string => {
  const table = claimsTable(claims, rows);
  return grid(
    [...columns],
    table.rows.map((cells) => columns.map((heading) => cells[table.columns.indexOf(heading)]!)),
  );
};

const COLUMNS = ['Claim', 'Verdict', "The paper's table", 'Measured', 'Datasets'];

export const claimBlocks: Record<string, string> = {
  reproduction: `${reproduction(rows)}\n`,
  'headline-claims': `${verdicts(HEADLINE_CLAIMS, COLUMNS)}\n${tally()}`,
  claims: verdicts([...HEADLINE_CLAIMS, ...CLAIMS], [...COLUMNS, 'Why', 'After our tuning']),
};
