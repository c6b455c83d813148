// A rough guess at how long a cell takes, from the sizes that the catalogue knows. It only tells the user what to expect.

import { findDataset } from '../../datasets/catalogue/catalogue.js';
import { publishedSeconds } from '../../datasets/catalogue/published.js';
import type { Role } from '../../engines/declaration.js';
import type { Variant } from '../../engines/engine.js';
import { builtInEngine } from '../../engines/registry.js';
import { SAMPLING_SHARE } from '../../engines/shared/emptiness/estimator.js';
import type { PlannedCell } from '../run/matrix.js';
import type { RunSettings } from '../run/messages.js';
import { LONG_RUN_MS } from '../run/sampler.js';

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
const UNKNOWN_PECS = 100_000;
const STARTING_SECONDS = 0.25;
const SAMPLING_SECONDS = 0.6;

export function expectedSeconds({ input, engine }: PlannedCell, { timeoutSeconds, runs }: RunSettings): number {
  const { paper, counts } = findDataset(input.id) ?? {};
  const { role = 'APV', variant = 'tuned', sharesBuild } = builtInEngine(engine) ?? {};
  const isUnsupported = role === 'ddNF' && paper?.insertions && publishedSeconds(paper, role, 'build') === null;
  if ('unavailable' in input || isUnsupported) return 0;
  const pairs = variant === 'plain' ? Number(paper?.insertions ?? 0) ** 2 : 0;
  const secondsAs = (part: Role): number =>
    (MICROS[part][variant] * Number(paper?.pecs ?? counts?.pecs ?? UNKNOWN_PECS) + MICROS_FOR_A_PAIR * pairs) / 1e6;
  const isCheck = sharesBuild !== undefined && role !== '#PEC';
  if (isCheck && secondsAs('#PEC') > timeoutSeconds) return 0;
  const seconds = secondsAs(role);
  if (seconds > timeoutSeconds) return STARTING_SECONDS + timeoutSeconds * (isCheck ? SAMPLING_SHARE : 1);
  const repeated = 1000 * seconds >= LONG_RUN_MS ? seconds : SAMPLING_SECONDS + 5 * seconds;
  return STARTING_SECONDS + (runs === undefined ? repeated : runs * seconds);
}
