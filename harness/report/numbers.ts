import type { Published } from '../../datasets/catalogue/paper-figures.js';
import type { Interval } from '../record/intervals.js';
import { hasInterval, type Ratio, withNoise } from '../record/ratio.js';
import { LONG_RUN_SECONDS } from '../record/rows.js';
import type { Row } from '../record/schema.js';
import { isExact, memoryOf, type Phase, type Runs, timeOf } from '../record/time.js';
import { formatCount, MISSING } from './counts.js';

const [AT_LEAST, ONE_PROCESS, COLD, SCALED] = ['>', '*', '†', '¶'];
const MEANINGS = [
  [AT_LEAST, 'a timeout, and so a lower bound'],
  [ONE_PROCESS, 'a time from a single process, which has no interval'],
  [COLD, 'a short time with no warm runs, much of which may be start-up'],
  [SCALED, "a single long run, scaled to the speed of the main run's machine"],
] as const;

export const TIME_LEGEND = 'A time is the median of warm runs, or the first run where there are none.';
export const MEMORY_LEGEND = "Memory is the peak above the idle process's.";

/** Made once: `toLocaleString` with options would make one for each number of a report. */
const THREE_DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

/** Three significant digits, and all those before the point. */
export function formatAmount(value: number | null | undefined): string {
  if (value === null || value === undefined) return MISSING;
  return value >= 1000 ? formatCount(Math.round(value)) : THREE_DIGITS.format(value);
}

export const formatRatio = (ratio: number): string => `${formatAmount(ratio)}x`;

export const formatInterval = ([low, high]: Interval): string => `[${formatAmount(low)}-${formatAmount(high)}]`;

/** With its 95% interval, if it has one. */
export function formatLead(ratio: Ratio): string {
  if (!isExact(ratio)) return `at least ${formatRatio(ratio.low)}`;
  return formatRatio(ratio.low) + (hasInterval(ratio) ? ` ${formatInterval(withNoise(ratio))}` : '');
}

export function formatPublished(figure: Published | undefined): string {
  return typeof figure === 'string' ? figure : (figure?.toLocaleString('en-US') ?? MISSING);
}

function markOf(row: Row, runs: Runs): string {
  if (row.reference) return SCALED;
  if (row.forks === 1) return ONE_PROCESS;
  return runs === 'steady' && row.warm === false && row.firstRunSeconds! < LONG_RUN_SECONDS ? COLD : '';
}

/** A time with its marks, in units of `secondsEach`. */
export function figureCell(
  row: Row | undefined,
  peers: readonly Row[],
  phase?: Phase,
  runs: Runs = 'steady',
  secondsEach = 1,
): string {
  const time = timeOf(row, peers, phase, runs);
  return time ? (isExact(time) ? '' : AT_LEAST) + formatAmount(time.low / secondsEach) + markOf(row!, runs) : MISSING;
}

export const statusCell = ({ status, skipped }: Row): string =>
  status === 'unsupported' ? 'n/a' : skipped ? 'skipped' : status;

/** A time, or else why there is none. */
export function timeCell(row: Row | undefined, peers: readonly Row[], phase?: Phase): string {
  const figure = figureCell(row, peers, phase);
  return figure !== MISSING || !row || row.status === 'ok' || row.status === 'unavailable' ? figure : statusCell(row);
}

export function memoryCell(row: Row | undefined): string {
  const memory = memoryOf(row);
  return memory === undefined ? MISSING : memory < 100 ? memory.toFixed(1) : formatCount(Math.round(memory));
}

/** A sentence for each mark that these cells have. */
export function marksIn(rows: readonly (readonly string[])[]): string[] {
  const figures = rows
    .flat()
    .filter((cell) => /^>?\d/.test(cell))
    .join('');
  return MEANINGS.filter(([mark]) => figures.includes(mark!)).map(([mark, meaning]) => `${mark} marks ${meaning}.`);
}
