// A reader divides one cell of a row by another. A long cell may be from a far slower machine than its row, so its own seconds would mislead.

import type { Phase } from '../../datasets/catalogue/published.js';
import { paceOf } from '../record/pace.js';
import type { DatasetRow } from '../report/grid.js';
import { ABOUT, estimatedSeconds, formatSeconds, lowerBound } from '../report/numbers.js';
import { secondsAs } from '../report/ratios.js';

export const SCALED = '¶';
export const SCALED_MEANING = 'a single long run, scaled to the pace of its row by the runs of #PEC beside it';

/** Scaled phase by phase, as the claims are. Undefined unless the cell is a long one with a figure and its references. */
export function scaledTimeCell(dataset: DatasetRow, engine: string, phase: Phase): string | undefined {
  const row = dataset.of(engine);
  const pace = row?.reference && paceOf(row, dataset.results, (run) => secondsAs(run, phase, 'first'));
  if (!pace) return undefined;
  const scaled = (sign: string, seconds: number | null): string | undefined =>
    seconds === null ? undefined : sign + formatSeconds(pace.factor * seconds) + SCALED;
  return (
    scaled('', secondsAs(row, phase, 'first')) ??
    scaled(ABOUT, estimatedSeconds(row, phase)) ??
    scaled('>', lowerBound(row, phase))
  );
}
