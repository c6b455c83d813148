import { groupBy } from '../../rules/model/group-by.js';
import { InputError } from '../../rules/model/input-error.js';
import { crossCheck, markedWrong } from './check-counts.js';
import { crossCheckReplays, replayMarkedWrong } from './check-replays.js';
import { describeMachine } from './environment.js';
import { CHECKED_KEYS, cellKey } from './rows.js';
import type { Replay, Result, ResultFile, Row } from './schema.js';

export interface Part {
  readonly name: string;
  readonly record: ResultFile;
}

export interface Merged {
  readonly record: ResultFile;
  readonly missing: string[];
  readonly duplicated: string[];
  readonly otherHardware: string[];
  /** Parts run with another commit or other limits than the first. */
  readonly otherSettings: string[];
}

const settingsOf = ({ environment, run }: ResultFile): string =>
  `commit ${environment.commit}, ${run?.timeoutSeconds} s, ${run?.memoryMiB} MiB, seed ${run?.seed}`;

/** How one kind of row is found in a record, and checked. */
interface Kind<R extends Row> {
  rows(record: ResultFile): readonly R[];
  plan(record: ResultFile): readonly [datasets?: readonly string[], engines?: readonly string[]];
  disagree(twins: readonly R[]): boolean;
  markedWrong(row: R, reason: string): R;
  crossCheck(rows: readonly R[]): R[];
}

const RESULTS: Kind<Result> = {
  rows: ({ results }) => results,
  plan: ({ run }) => [run?.datasets, run?.engines],
  disagree: (twins) => CHECKED_KEYS.some((key) => new Set(twins.flatMap((row) => row[key] ?? [])).size > 1),
  markedWrong,
  crossCheck,
};

const REPLAYS: Kind<Replay> = {
  rows: ({ replays }) => replays,
  plan: ({ run }) => [run?.traces, run?.replayers],
  disagree: (twins) => crossCheckReplays(twins).some(({ status }) => status === 'wrong'),
  markedWrong: replayMarkedWrong,
  crossCheck: crossCheckReplays,
};

/** Of a duplicated cell a wrong row is kept, so that it is not hidden; otherwise the first that finished. */
function oneOf<R extends Row>(twins: readonly R[], kind: Kind<R>): R {
  const finished = twins.filter(({ status }) => status === 'ok');
  if (kind.disagree(finished)) return kind.markedWrong(finished[0]!, 'its duplicates have different counts');
  return twins.find(({ status }) => status === 'wrong') ?? finished[0] ?? twins[0]!;
}

function mergeRows<R extends Row>(
  parts: readonly Part[],
  isForeign: (part: Part) => boolean,
  kind: Kind<R>,
): { rows: R[]; datasets: string[]; engines: string[] } & Pick<Merged, 'missing' | 'duplicated'> {
  const rows = parts.flatMap((part) =>
    kind.rows(part.record).map((row) => (isForeign(part) ? { environment: part.record.environment, ...row } : row)),
  );
  for (const [dataset, own] of groupBy(rows, (row) => row.dataset)) {
    if (new Set(own.flatMap(({ inputSha256 }) => inputSha256 ?? [])).size > 1) {
      throw new InputError(`the parts ran ${dataset} on different input data, and cannot be merged`);
    }
  }
  const cells = groupBy(rows, cellKey);
  const plans = parts.map(({ record }) => kind.plan(record));
  const planned = new Set(
    plans.flatMap(([datasets = [], engines = []]) =>
      datasets.flatMap((dataset) => engines.map((engine) => cellKey({ dataset, engine }))),
    ),
  );
  const keys = [...new Set([...planned, ...cells.keys()])].filter((key) => cells.has(key));
  return {
    rows: kind.crossCheck(keys.map((key) => oneOf(cells.get(key)!, kind))),
    datasets: [...new Set(plans.flatMap(([datasets = []]) => datasets))],
    engines: [...new Set(plans.flatMap(([, engines = []]) => engines))],
    missing: [...planned].filter((key) => !cells.has(key)),
    duplicated: keys.filter((key) => cells.get(key)!.length > 1),
  };
}

export function mergeResults(parts: readonly Part[]): Merged {
  const base = parts[0]!.record;
  const isForeign = ({ record }: Part): boolean =>
    describeMachine(record.environment) !== describeMachine(base.environment);
  const [results, replays] = [mergeRows(parts, isForeign, RESULTS), mergeRows(parts, isForeign, REPLAYS)];
  return {
    record: {
      ...base,
      run: base.run && {
        ...base.run,
        command: base.run.command.replace(/ --shard[ =]\S+/, ''),
        datasets: results.datasets,
        engines: results.engines,
        shard: null,
        ...(replays.datasets.length > 0 && { traces: replays.datasets, replayers: replays.engines }),
      },
      results: results.rows,
      replays: replays.rows,
      features: Array.from(
        groupBy(
          parts.flatMap(({ record }) => record.features),
          ({ engine }) => engine,
        ).values(),
        ([first]) => first!,
      ),
      caseStudy: parts.find(({ record }) => record.caseStudy.length > 0)?.record.caseStudy ?? [],
    },
    missing: [...results.missing, ...replays.missing],
    duplicated: [...results.duplicated, ...replays.duplicated],
    otherHardware: parts.filter(isForeign).map(({ name, record }) => `${name}: ${describeMachine(record.environment)}`),
    otherSettings: parts
      .filter(({ record }) => settingsOf(record) !== settingsOf(base))
      .map(({ name, record }) => `${name}: ${settingsOf(record)}`),
  };
}
