// A rough guess at how long a cell takes, from the sizes that the catalogue knows. It is only for planning.

import { findDataset } from '../../datasets/catalogue/catalogue.js';
import { publishedSeconds } from '../../datasets/catalogue/published.js';
import type { Role } from '../../engines/declaration.js';
import type { Variant } from '../../engines/engine.js';
import { builtInEngine } from '../../engines/registry.js';
import { LONG_RUN_SECONDS } from '../record/rows.js';
import { type Cell, DEFAULT_FORKS, type Method } from '../run/plan.js';

/** Microseconds for each PEC, on the machine of docs/results.md. A check's leaves out #PEC's build. */
const MICROS: Readonly<Record<Role, Readonly<Record<Variant, number>>>> = {
  ours: { tuned: 0.2, plain: 0.2 },
  '#PEC': { tuned: 4, plain: 15 },
  ddNF: { tuned: 50, plain: 100 },
  APV: { tuned: 40, plain: 200 },
  SAT: { tuned: 100, plain: 220 },
  BDD: { tuned: 2, plain: 12 },
  HSA: { tuned: 1, plain: 1 },
  Veriflow: { tuned: 1, plain: 1 },
  'Delta-net': { tuned: 0.1, plain: 0.1 },
};
const STAND_IN_SLOWDOWN = 6;
const CHECKS: readonly Role[] = ['SAT', 'BDD', 'HSA'];
/** With no index, each match meets every sibling. */
const MICROS_FOR_A_PAIR = 0.005;
/** With no index, each match meets every atom, so the plain APV's figure holds for this many matches. */
const USUAL_MATCHES = 1000;
/** The plain ddNF compares with ever more siblings, so its figure holds for this many PECs. */
const USUAL_PECS = 100_000;
const UNKNOWN_PECS = 100_000;
const STARTING_SECONDS = 0.35;
const SAMPLING_SECONDS = 0.6;

/** Of one whole run, with no limit. It is 0 for a cell that will not run. */
export function guessedSeconds(dataset: string, engine: string): number {
  const { paper, counts } = findDataset(dataset) ?? {};
  const { role = 'APV', variant = 'tuned', isStandIn } = builtInEngine(engine) ?? {};
  const isUnsupported =
    role === 'ddNF' && (counts || (paper?.insertions && publishedSeconds(paper, role, 'build') === null));
  if (isUnsupported) return 0;
  const pecs = Number(paper?.pecs ?? counts?.pecs ?? UNKNOWN_PECS);
  const pairs = variant === 'plain' ? Number(paper?.insertions ?? 0) ** 2 : 0;
  const scales: Partial<Record<Role, number>> = {
    APV: Number(paper?.insertions ?? USUAL_MATCHES) / USUAL_MATCHES,
    ddNF: Math.sqrt(pecs / USUAL_PECS),
  };
  const scale = (variant === 'plain' && scales[role]) || 1;
  const secondsFor = (part: Role): number => (MICROS[part][variant] * scale * pecs + MICROS_FOR_A_PAIR * pairs) / 1e6;
  return (isStandIn ? STAND_IN_SLOWDOWN : 1) * secondsFor(role) + (CHECKS.includes(role) ? secondsFor('#PEC') : 0);
}

const guessAt = ({ input, engine }: Cell): number => ('unavailable' in input ? 0 : guessedSeconds(input.id, engine));

/** Whether a cell would surely give nothing but a timeout. */
export const isOutOfReach = (cell: Cell, timeoutSeconds: number): boolean => guessAt(cell) > timeoutSeconds;

export function expectedSeconds(cell: Cell, { settings: { timeoutSeconds, runs }, forks }: Method): number {
  const seconds = guessAt(cell);
  if (seconds === 0) return 0;
  if (seconds > timeoutSeconds) return STARTING_SECONDS + timeoutSeconds;
  const isLong = seconds >= LONG_RUN_SECONDS;
  const repeated = isLong ? seconds : SAMPLING_SECONDS + 5 * seconds;
  return (
    (forks ?? (isLong || runs === 1 ? 1 : DEFAULT_FORKS)) *
    (STARTING_SECONDS + (runs === undefined ? repeated : runs * seconds))
  );
}
