import { formatRatio, formatSeconds, MISSING } from '../report/numbers.js';
import type { Table } from '../report/table.js';
import type { Comparison } from './compare.js';

export function comparisonTable({ cells, calibrationRatio, tooNoisy }: Comparison): Table {
  const regressed = cells.filter(({ regressions }) => regressions.length > 0);
  const shown = cells.filter((cell) => !regressed.includes(cell) && cell.remarks[0] !== 'unsupported');
  const orMissing = (value: number | null, format: (value: number) => string): string =>
    value === null ? MISSING : format(value);
  const outcome =
    regressed.length > 0
      ? `Regressions in ${regressed.length} of ${cells.length} cells`
      : `No regression in ${cells.length} cells`;
  return {
    id: 'comparison',
    title: tooNoisy > 0 ? `${outcome}, but ${tooNoisy} too noisy to judge` : outcome,
    caption:
      calibrationRatio === null
        ? 'Times are not compared: a file has no calibration.'
        : `Time ratios are corrected by each cell's calibration. At best, the candidate's took ${formatRatio(calibrationRatio)} the baseline's.`,
    columns: ['Dataset', 'Data', 'Engine', 'Baseline (s)', 'Candidate (s)', 'Time', 'Memory', 'Verdict'],
    rows: [...regressed, ...shown].map((cell) => [
      cell.dataset,
      cell.provenance,
      cell.engine,
      orMissing(cell.baselineSeconds, formatSeconds),
      orMissing(cell.candidateSeconds, formatSeconds),
      orMissing(cell.timeRatio, formatRatio),
      orMissing(cell.memoryRatio, formatRatio),
      cell.regressions.length > 0 ? `REGRESSION: ${cell.regressions.join('; ')}` : cell.remarks.join('; ') || 'ok',
    ]),
  };
}
