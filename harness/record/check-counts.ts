import { findDataset } from '../../datasets/catalogue/catalogue.js';
import { publishedClasses } from '../../datasets/catalogue/published.js';
import { builtInEngine, ENGINE_IDS } from '../../engines/registry.js';
import { CHECKED_KEYS, COUNT_KEYS } from './rows.js';
import type { Result } from './schema.js';
import { finishedByInput, outvoted } from './vote.js';

type CountKey = (typeof COUNT_KEYS)[number];

const isOurs = ({ engine }: Result): boolean => ENGINE_IDS.includes(engine);

/** No time is kept unless the counts are right. */
export function markedWrong(row: Result, reason: string): Result {
  return {
    ...row,
    status: 'wrong',
    reason,
    buildSeconds: null,
    emptinessSeconds: null,
    firstRunSeconds: null,
    firstBuildSeconds: null,
    cpuSeconds: null,
    wallSeconds: null,
    spread: null,
  };
}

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
    return markedWrong(row, 'pecs is not emptyPecs plus atoms');
  }
  if ([pecs, atomsOf(row), row.classes].some((count) => count !== null && count < 1)) {
    return markedWrong(row, 'its counts leave no class for any packet');
  }
  const paper = row.provenance === 'paper' ? findDataset(row.dataset)?.paper : undefined;
  const impossible = contradiction(row, atomsOf(row), pecs, 'it');
  if (impossible) return markedWrong(row, impossible);
  const checked = COUNT_KEYS.filter(
    (key) => row[key] !== null && typeof published(row, key, usualFieldOrder) === 'number',
  );
  if (!paper) return row;
  const bad = checked.find((key) => row[key] !== published(row, key, usualFieldOrder));
  if (bad === undefined) {
    const against = contradiction(row, paper.atoms, paper.pecs, 'the paper');
    if (against) return { ...markedWrong(row, against), matchesPaper: false };
    return checked.length > 0 ? { ...row, matchesPaper: true } : row;
  }
  return {
    ...markedWrong(row, `${bad} is ${row[bad]}, and the paper has ${published(row, bad, usualFieldOrder)}`),
    matchesPaper: false,
  };
}

/** Holds engines against each other. `classes` means something else in each, so only the built-in ones are compared on it. */
export function crossCheck(rows: readonly Result[]): Result[] {
  const reasons = new Map<Result, string>();
  for (const group of finishedByInput(rows)) {
    for (const key of CHECKED_KEYS) {
      for (const [row, other] of outvoted(key === 'classes' ? group.filter(isOurs) : group, (one) => one[key], isOurs))
        if (!reasons.has(row)) reasons.set(row, `${key} is ${row[key]}, and ${other.engine} has ${other[key]}`);
    }
    const standing = group.filter((row) => !reasons.has(row));
    for (const row of standing) {
      // Newcomers judge each other only where none of ours has finished.
      const judges = standing.filter(
        (other) => other !== row && (isOurs(other) || !(isOurs(row) || standing.some(isOurs))),
      );
      const reason = judges.map((other) => contradiction(row, atomsOf(other), other.pecs, other.engine)).find(Boolean);
      if (reason) reasons.set(row, reason);
    }
  }
  return rows.map((row) => (reasons.has(row) ? markedWrong(row, reasons.get(row)!) : row));
}
