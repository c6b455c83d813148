import { MISSING } from '../report/counts.js';
import { formatAmount, formatInterval, formatRatio, TIME_LEGEND } from '../report/numbers.js';
import type { Table } from '../report/table.js';
import type { Comparison } from './compare.js';

export function comparisonTable({ cells, tooNoisy }: Comparison, method = TIME_LEGEND): Table {
  const regressed = cells.filter(({ regressions }) => regressions.length > 0);
  const shown = cells.filter((cell) => !regressed.includes(cell) && cell.remarks[0] !== 'unsupported');
  const orMissing = <T>(value: T | null, format: (value: T) => string): string =>
    value === null ? MISSING : format(value);
  const outcome =
    regressed.length > 0
      ? `Regressions in ${regressed.length} of ${cells.length} cells`
      : `No regression in ${cells.length} cells`;
  return {
    id: 'comparison',
    title: tooNoisy > 0 ? `${outcome}, but ${tooNoisy} too noisy to judge` : outcome,
    caption: `${method} "95%" is the interval of the ratio of times.`,
    columns: ['Dataset', 'Data', 'Engine', 'Baseline (s)', 'Candidate (s)', 'Time', '95%', 'Memory', 'Verdict'],
    rows: [...regressed, ...shown].map((cell) => [
      cell.dataset,
      cell.provenance,
      cell.engine,
      formatAmount(cell.baselineSeconds),
      formatAmount(cell.candidateSeconds),
      orMissing(cell.timeRatio, formatRatio),
      orMissing(cell.timeInterval, formatInterval),
      orMissing(cell.memoryRatio, formatRatio),
      cell.regressions.length > 0 ? `REGRESSION: ${cell.regressions.join('; ')}` : cell.remarks.join('; ') || 'ok',
    ]),
  };
}
