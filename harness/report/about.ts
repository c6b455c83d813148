// Where and how a record was made, in a few lines. The CSV files have it for each cell.

import { groupBy } from '../../rules/model/group-by.js';
import { describeMachine } from '../record/environment.js';
import { environmentOf } from '../record/rows.js';
import type { ResultFile } from '../record/schema.js';
import { formatCount } from './counts.js';
import { busyNote } from './ranking.js';

const MOST_COMMITS_NAMED = 3;

function rangeOf(limits: readonly (number | null)[]): string {
  const known = limits.filter((limit) => limit !== null);
  return [...new Set([Math.min(...known), Math.max(...known)])].map(formatCount).join(' to ');
}

export function aboutRun(record: ResultFile): string[] {
  const { run } = record;
  const cells = [...record.results, ...record.replays];
  const ran = cells.filter(({ timeoutSeconds }) => timeoutSeconds !== null);
  const environments = ran.length > 0 ? ran.map((row) => environmentOf(row, record)) : [record.environment];
  const machines = groupBy(environments, describeMachine);
  const commits = [...new Set(environments.map(({ commit }) => commit?.replace(/^(\w{10})\w+/, '$1') ?? 'unknown'))];
  const planned = run
    ? run.datasets.length * run.engines.length + (run.traces?.length ?? 0) * (run.replayers?.length ?? 0)
    : 0;
  const limits = `${rangeOf(ran.map((row) => row.timeoutSeconds))} s and ${rangeOf(ran.map((row) => row.memoryLimitMiB))} MiB`;
  return [
    ...Array.from(
      machines,
      ([machine, { length }]) => `${machine}${machines.size > 1 ? `: ${formatCount(length)} cells` : ''}.`,
    ),
    commits.length > MOST_COMMITS_NAMED
      ? `The cells are from ${commits.length} commits, which the CSV files name.`
      : `Measured at commit ${commits.join(', and at ')}.`,
    ...(run ? [`Begun on ${run.date.slice(0, 10)}: ${run.command}`] : []),
    ...(run && ran.length > 0 ? [`Limits for each run: ${limits}.`] : []),
    ...(cells.length < planned ? [`Incomplete: ${cells.length} of ${planned} cells.`] : []),
    ...busyNote(ran),
  ];
}
