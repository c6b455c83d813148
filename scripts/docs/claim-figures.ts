// What the README and the results page say about the paper, from results/paper. Every sentence follows from the record.

import { CLAIMS, HEADLINE_CLAIMS } from '../../harness/paper/claims.js';
import { type Judgement, judge, type Verdict } from '../../harness/paper/judge.js';
import { reproduction } from '../../harness/paper/report.js';
import { readResults } from '../../harness/record/files.js';
import { datasetRows } from '../../harness/report/grid.js';
import { grid } from './grid.js';

const rows = datasetRows((await readResults('results/paper')).results);

const COUNTED: Readonly<Record<Verdict, readonly [one: string, several: string]>> = {
  holds: ['holds', 'hold'],
  'does not hold': ['does not hold', 'do not hold'],
  'too close to call': ['is too close to call', 'are too close to call'],
  'not decided': ['is not decided', 'are not decided'],
};

function tally(): string {
  const verdicts = CLAIMS.map((claim) => judge(claim, 'plain', rows).verdict);
  const parts = Object.entries(COUNTED).flatMap(([verdict, [one, several]]) => {
    const count = verdicts.filter((own) => own === verdict).length;
    return count > 0 ? `${count} ${count === 1 ? one : several}` : [];
  });
  return `Of the ${CLAIMS.length} more exact claims in its evaluation, ${new Intl.ListFormat('en-GB').format(parts)}.\n`;
}

const explained = ({ verdict, figure, reason }: Judgement): string =>
  verdict === 'too close to call' || verdict === 'not decided' ? `${figure}. ${reason}` : figure;

function verdicts(claims: typeof CLAIMS): string {
  const cells = claims.map((claim) => {
    const plain = judge(claim, 'plain', rows);
    return [claim.text, plain.verdict, explained(plain), judge(claim, 'tuned', rows).verdict];
  });
  return grid(['Claim', 'Verdict', 'Measured', 'After our tuning'], cells);
}

export const claimBlocks: Record<string, string> = {
  reproduction: `${reproduction(rows)}\n`,
  'headline-claims': `${verdicts(HEADLINE_CLAIMS).replace('Measured', 'On the median dataset')}\n${tally()}`,
  claims: verdicts(CLAIMS),
};
