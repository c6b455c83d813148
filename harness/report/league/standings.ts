// One ranking over many datasets. The page runs `standings` too, from its source text, so that function must use nothing
// from outside itself.

/** What a time rests on: a run that finished, a sample, the ladder's common rung, or only the time at which it was stopped. */
export type Basis = 'measured' | 'estimated' | 'rung' | 'bound';

export interface Score {
  readonly seconds: number;
  readonly basis: Basis;
}

export type Runs = 'first' | 'warm';

/** It has a score for each engine of the board, or null where nothing is known. */
export interface ScoredDataset extends Readonly<Record<Runs, readonly (Score | null)[]>> {
  readonly name: string;
  readonly family: string;
  readonly isGenerated: boolean;
  readonly isLarge: boolean;
}

export interface Scoreboard {
  /** What is timed. */
  readonly job: string;
  readonly engines: readonly { readonly id: string; readonly name: string; readonly alsoYields: string }[];
  readonly datasets: readonly ScoredDataset[];
}

export interface Standing {
  /** Its place in the board's list. */
  readonly engine: number;
  /** For each dataset, its time over that of the fastest engine there, with a mark unless it was measured. */
  readonly cells: readonly string[];
  /** The geometric mean of those, or NaN if there are none. */
  readonly mean: number;
  readonly figure: string;
  readonly measured: number;
  readonly restsOn: string;
  /** False if it lacks a dataset or has only a bound for one. Its mean may then flatter it, so it comes after the others. */
  readonly isPlaced: boolean;
}

/** The fastest first. */
export function standings(datasets: readonly ScoredDataset[], engines: readonly number[], runs: Runs): Standing[] {
  const words = { measured: 'measured', estimated: 'estimated', rung: 'from a rung', bound: 'bounded' };
  const marked = (ratio: number, bases: readonly Basis[]): string => {
    const mark = bases.includes('bound') ? '>' : bases.some((basis) => basis !== 'measured') ? '≈' : '';
    return Number.isNaN(ratio) ? '-' : `${mark}${ratio.toLocaleString('en-US', { maximumSignificantDigits: 3 })}x`;
  };
  const fastest = datasets.map(({ [runs]: scores }) =>
    Math.min(...engines.map((i) => (scores[i] && scores[i].basis !== 'bound' ? scores[i].seconds : Infinity))),
  );
  const all = engines.map((engine): Standing => {
    const own = datasets.map(({ [runs]: scores }, i) => {
      const score = fastest[i] === Infinity ? null : scores[engine];
      return score && { basis: score.basis, ratio: Math.max(1, score.seconds / fastest[i]!) };
    });
    const known = own.flatMap((score) => score ?? []);
    const bases = known.map(({ basis }) => basis);
    const missing = fastest.filter(Number.isFinite).length - known.length;
    const mean = Math.exp(known.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / known.length);
    const count = (basis: string): number => bases.filter((other) => other === basis).length;
    const parts = Object.entries(words).flatMap(([basis, word]) => (count(basis) ? `${count(basis)} ${word}` : []));
    return {
      engine,
      cells: own.map((score) => (score ? marked(score.ratio, [score.basis]) : '-')),
      mean,
      figure: marked(mean, bases),
      measured: count('measured'),
      restsOn: [...parts, ...(missing > 0 ? [`${missing} with no time`] : [])].join(', '),
      isPlaced: known.length > 0 && missing === 0 && !bases.includes('bound'),
    };
  });
  return all.sort(
    (a, b) => Number(b.isPlaced) - Number(a.isPlaced) || (a.mean || Infinity) - (b.mean || Infinity) || 0,
  );
}
