// A rough guess at how long a cell takes, from the sizes that the catalogue knows. It is only for planning.

import { findDataset } from '../../datasets/catalogue/catalogue.js';
import { publishedSeconds } from '../../datasets/catalogue/published.js';
import type { Role } from '../../engines/declaration.js';
import type { Variant } from '../../engines/engine.js';
import { builtInEngine } from '../../engines/registry.js';
import { SAMPLING_SHARE } from '../../engines/shared/emptiness/estimator.js';
import { LONG_RUN_SECONDS } from '../record/rows.js';
import { type Cell, DEFAULT_FORKS, type Method } from '../run/plan.js';

/** Microseconds for each PEC, on the machine of docs/results.md. A check's leaves out the build that it shares. */
const MICROS: Readonly<Record<Role, Readonly<Record<Variant, number>>>> = {
  ours: { tuned: 0.2, plain: 0.2 },
  '#PEC': { tuned: 4, plain: 15 },
  ddNF: { tuned: 50, plain: 100 },
  APV: { tuned: 40, plain: 200 },
  SAT: { tuned: 500, plain: 900 },
  BDD: { tuned: 2, plain: 12 },
  HSA: { tuned: 1, plain: 1 },
  Veriflow: { tuned: 1, plain: 1 },
  'Delta-net': { tuned: 0.1, plain: 0.1 },
};
/** With no index, each match meets every sibling. */
const MICROS_FOR_A_PAIR = 0.005;
/** With no index, each match meets every atom, so the plain APV's figure holds for this many matches. */
const USUAL_MATCHES = 1000;
const UNKNOWN_PECS = 100_000;
const STARTING_SECONDS = 0.35;
const SAMPLING_SECONDS = 0.6;

interface Guess {
  readonly seconds: number;
  /** For a check, those of the diagram that it needs first. */
  readonly diagramSeconds?: number;
}

/** Undefined for a cell that will not run. */
function guess(dataset: string, engine: string): Guess | undefined {
  const { paper, counts } = findDataset(dataset) ?? {};
  const { role = 'APV', variant = 'tuned', buildFrom } = builtInEngine(engine) ?? {};
  const isUnsupported =
    role === 'ddNF' && (counts || (paper?.insertions && publishedSeconds(paper, role, 'build') === null));
  if (isUnsupported) return undefined;
  const pecs = Number(paper?.pecs ?? counts?.pecs ?? UNKNOWN_PECS);
  const pairs = variant === 'plain' ? Number(paper?.insertions ?? 0) ** 2 : 0;
  const scale = role === 'APV' && variant === 'plain' ? Number(paper?.insertions ?? USUAL_MATCHES) / USUAL_MATCHES : 1;
  const secondsAs = (part: Role): number => (MICROS[part][variant] * scale * pecs + MICROS_FOR_A_PAIR * pairs) / 1e6;
  return { seconds: secondsAs(role), diagramSeconds: buildFrom ? secondsAs('#PEC') : undefined };
}

const guessAt = ({ input, engine }: Cell): Guess | undefined =>
  'unavailable' in input ? undefined : guess(input.id, engine);

/** Of one whole run, with no limit. */
export function guessedSeconds(dataset: string, engine: string): number {
  const { seconds = 0, diagramSeconds = 0 } = guess(dataset, engine) ?? {};
  return diagramSeconds + seconds;
}

/** Whether a cell would surely give nothing but a timeout. A check that gets to run gives an estimate too. */
export function isOutOfReach(cell: Cell, timeoutSeconds: number): boolean {
  const { seconds = 0, diagramSeconds = seconds } = guessAt(cell) ?? {};
  return diagramSeconds > timeoutSeconds;
}

export function expectedSeconds(cell: Cell, { settings: { timeoutSeconds, runs }, forks }: Method): number {
  const { seconds, diagramSeconds } = guessAt(cell) ?? {};
  if (seconds === undefined || (diagramSeconds ?? 0) > timeoutSeconds) return 0;
  if (seconds > timeoutSeconds)
    return STARTING_SECONDS + timeoutSeconds * (diagramSeconds === undefined ? 1 : SAMPLING_SHARE);
  const isLong = seconds + (diagramSeconds ?? 0) >= LONG_RUN_SECONDS;
  const repeated = isLong ? seconds : SAMPLING_SECONDS + 5 * seconds;
  return (
    (forks ?? (isLong || runs === 1 ? 1 : DEFAULT_FORKS)) *
    (STARTING_SECONDS + (runs === undefined ? repeated : runs * seconds))
  );
}
