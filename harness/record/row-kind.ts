import type { ResultFile, Row } from './schema.js';

/** A median of warm runs, or the first run in a fresh process. */
export type RunKind = 'median' | 'first';

/** One value that must be the same in every run of every engine that reports it. */
export interface Answer {
  readonly name: string;
  /** Where it was taken, such as `after 2000 updates`. Two runs need not have taken it at the same places. */
  readonly place?: string;
  readonly value: number | string;
  /** It means something else in each outside engine, so only the built-in ones are held against each other. */
  readonly isBuiltInOnly?: boolean;
  /** It need only be the same from one run of an engine to the next. */
  readonly isOwn?: boolean;
  /** For a hash, whose value tells a reader nothing: what it stands for. */
  readonly standsFor?: string;
}

/** All that the vote, the merging, the ranking and the gate need to know about one kind of work. */
export interface RowKind<R extends Row> {
  rowsIn(record: ResultFile): R[];
  /** The fields of a record that hold these rows. */
  store(rows: readonly R[]): Partial<ResultFile>;
  /** The fields of a record's `run` that list the planned inputs and engines. */
  readonly plan: readonly ['datasets', 'engines'] | readonly ['traces', 'replayers'];
  /** Fills in what was not measured. */
  make(fields: Partial<R> & Pick<Row, 'dataset' | 'provenance' | 'engine' | 'status'>): R;
  isBuiltIn(engine: string): boolean;
  answersOf(row: R): Answer[];
  /** Why a row cannot be right if the other is, although none of their answers differ. */
  contradiction?(row: R, other: R): string | undefined;
  /** Its own fields that hold times. Each holds a number, or a table of numbers. */
  readonly timeFields: readonly string[];
  /** The time of a whole run. Null unless it finished. */
  seconds(row: R, kind: RunKind): number | null;
  /** For a finished row, the part of that time on which engines are ranked. By default all of it. */
  rankedSeconds?(row: R, kind: RunKind): number;
  /** What to multiply that time by, to hold it against these other rows. Null if it cannot be. By default 1. */
  paceAmong?(row: R, rows: readonly R[]): number | null;
  /** What an executable's process may spend on its input, which its own clock rightly leaves out. */
  readingSeconds(row: R): number;
  /** The time that the engine took to give counts which are not part of its timed work. */
  untimedSeconds(row: R): number;
  /** Why a finished row has done less than the job on which engines are ranked, if so. */
  lesserJob(row: R): string | undefined;
}
