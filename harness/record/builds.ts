// The rows of engines that build the classes of a rule set.

import { findDataset } from '../../datasets/catalogue/catalogue.js';
import { publishedClasses } from '../../datasets/catalogue/published.js';
import { builtInEngine } from '../../engines/registry.js';
import { paceOf } from './pace.js';
import type { RowKind } from './row-kind.js';
import { CHECKED_KEYS, COUNT_KEYS, isRung, totalSeconds } from './rows.js';
import { makeResult, type Result } from './schema.js';
import { markedWrong } from './vote.js';

type CountKey = (typeof COUNT_KEYS)[number];

function published(row: Result, key: CountKey, usualFieldOrder: boolean): unknown {
  const paper = findDataset(row.dataset)?.paper;
  if (key !== 'classes') return paper?.[key];
  return usualFieldOrder ? publishedClasses(paper, builtInEngine(row.engine)?.role) : undefined;
}

/** The number of atoms that a row gives or implies. */
function atomsOf({ atoms, pecs, emptyPecs }: Result): number | null {
  return atoms ?? (pecs !== null && emptyPecs !== null ? pecs - emptyPecs : null);
}

/** The atoms are the fewest classes that there can be, and each is a PEC. `source` is whose figures these are. */
function contradiction(row: Result, atoms: unknown, pecs: unknown, source: string): string | undefined {
  const own = atomsOf(row);
  if (typeof atoms === 'number') {
    const key = (['classes', 'pecs'] as const).find((name) => (row[name] ?? Infinity) < atoms);
    if (key) return `${key} is ${row[key]}, fewer than the ${atoms} atoms that ${source} has`;
    if (own !== null && own !== atoms) return `its counts leave ${own} atoms, and ${source} has ${atoms}`;
  }
  if (typeof pecs === 'number' && own !== null && own > pecs)
    return `atoms is ${own}, more than the ${pecs} PECs that ${source} has`;
  return undefined;
}

/** Holds a finished row against itself and, on the paper's own data, against the published counts. */
export function checkRow(row: Result, usualFieldOrder = true): Result {
  const { pecs, emptyPecs, atoms } = row;
  if (pecs !== null && emptyPecs !== null && atoms !== null && pecs !== emptyPecs + atoms) {
    return markedWrong(BUILDS, row, 'pecs is not emptyPecs plus atoms');
  }
  if ([pecs, atomsOf(row), row.classes].some((count) => count !== null && count < 1)) {
    return markedWrong(BUILDS, row, 'its counts leave no class for any packet');
  }
  const paper = row.provenance === 'paper' && !isRung(row) ? findDataset(row.dataset)?.paper : undefined;
  const impossible = contradiction(row, atomsOf(row), pecs, 'it');
  if (impossible) return markedWrong(BUILDS, row, impossible);
  const checked = COUNT_KEYS.filter(
    (key) => row[key] !== null && typeof published(row, key, usualFieldOrder) === 'number',
  );
  if (!paper) return row;
  const bad = checked.find((key) => row[key] !== published(row, key, usualFieldOrder));
  if (bad === undefined) {
    const against = contradiction(row, paper.atoms, paper.pecs, 'the paper');
    if (against) return { ...markedWrong(BUILDS, row, against), matchesPaper: false };
    return checked.length > 0 ? { ...row, matchesPaper: true } : row;
  }
  return {
    ...markedWrong(BUILDS, row, `${bad} is ${row[bad]}, and the paper has ${published(row, bad, usualFieldOrder)}`),
    matchesPaper: false,
  };
}

export function yieldsOf(row: Result): readonly string[] {
  return (
    row.yields ??
    builtInEngine(row.engine)?.yields ?? [
      ...(row.pecs === null ? [] : ['pecs']),
      ...(atomsOf(row) === null ? [] : ['atoms']),
      ...(row.classes === null ? [] : ['classes']),
    ]
  );
}

/** The job on which engines are ranked: to find the fewest classes that the rules allow. */
export function findsAtoms(row: Result): boolean {
  return yieldsOf(row).includes('atoms');
}

export const BUILDS: RowKind<Result> = {
  rowsIn: ({ results, ladders }) => [...results, ...ladders],
  store: (rows) => ({ results: rows.filter((row) => !isRung(row)), ladders: rows.filter(isRung) }),
  plan: ['datasets', 'engines'],
  make: makeResult,
  isBuiltIn: (engine) => builtInEngine(engine) !== undefined,
  answersOf: (row) =>
    [...CHECKED_KEYS, 'operations' as const].flatMap((name) => {
      const value = row[name];
      return value === null ? [] : [{ name, value, isBuiltInOnly: name === 'classes', isOwn: name === 'operations' }];
    }),
  contradiction: (row, other) => contradiction(row, atomsOf(other), other.pecs, other.engine),
  timeFields: ['buildSeconds', 'emptinessSeconds', 'firstBuildSeconds', 'cpuSeconds'],
  seconds: (row, kind) => (kind === 'first' && row.status === 'ok' ? row.firstRunSeconds : null) ?? totalSeconds(row),
  paceAmong: (row, rows) => paceOf(row, rows)?.factor ?? null,
  readingSeconds: () => 0,
  untimedSeconds: () => 0,
  lesserJob(row) {
    if (findsAtoms(row)) return undefined;
    if (row.classes !== null) return `its ${row.classes.toLocaleString('en-US')} classes need not be the fewest`;
    return yieldsOf(row).length === 0 ? 'it counts the PECs without listing them' : 'it does not find the empty PECs';
  },
};
