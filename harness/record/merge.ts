import { InputError } from '../../datasets/rules/input-error.js';
import { groupBy } from '../../datasets/rules/rule-set.js';
import { crossCheck, markedWrong } from './check-counts.js';
import { describeMachine } from './environment.js';
import { CHECKED_KEYS, cellKey } from './rows.js';
import type { Result, ResultFile } from './schema.js';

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

/** Of a duplicated cell a wrong row is kept, so that it is not hidden; otherwise the first that finished. */
function oneOf(twins: readonly Result[]): Result {
  const finished = twins.filter(({ status }) => status === 'ok');
  const [first] = finished;
  if (first && CHECKED_KEYS.some((key) => new Set(finished.flatMap((row) => row[key] ?? [])).size > 1)) {
    return markedWrong(first, 'its duplicates have different counts');
  }
  return twins.find(({ status }) => status === 'wrong') ?? first ?? twins[0]!;
}

export function mergeResults(parts: readonly Part[]): Merged {
  const base = parts[0]!.record;
  const isForeign = ({ record }: Part): boolean =>
    describeMachine(record.environment) !== describeMachine(base.environment);
  const rows = parts.flatMap((part) =>
    part.record.results.map((row) => (isForeign(part) ? { environment: part.record.environment, ...row } : row)),
  );
  for (const [dataset, own] of groupBy(rows, (row) => row.dataset)) {
    if (new Set(own.flatMap(({ inputSha256 }) => inputSha256 ?? [])).size > 1) {
      throw new InputError(`the parts ran ${dataset} on different input data, and cannot be merged`);
    }
  }
  const cells = groupBy(rows, cellKey);
  const datasets = [...new Set(parts.flatMap(({ record }) => record.run?.datasets ?? []))];
  const engines = [...new Set(parts.flatMap(({ record }) => record.run?.engines ?? []))];
  const planned = new Set(
    parts.flatMap(
      ({ record: { run } }) =>
        run?.datasets.flatMap((dataset) => run.engines.map((engine) => cellKey({ dataset, engine }))) ?? [],
    ),
  );
  return {
    record: {
      ...base,
      run: base.run && {
        ...base.run,
        command: base.run.command.replace(/ --shard[ =]\S+/, ''),
        datasets,
        engines,
        shard: null,
      },
      results: crossCheck(
        [...new Set([...planned, ...cells.keys()])].flatMap((key) => (cells.has(key) ? [oneOf(cells.get(key)!)] : [])),
      ),
      features: Array.from(
        groupBy(
          parts.flatMap(({ record }) => record.features),
          ({ engine }) => engine,
        ).values(),
        ([first]) => first!,
      ),
      caseStudy: parts.find(({ record }) => record.caseStudy.length > 0)?.record.caseStudy ?? [],
    },
    missing: [...planned].filter((key) => !cells.has(key)),
    duplicated: [...cells].flatMap(([key, twins]) => (twins.length > 1 ? [key] : [])),
    otherHardware: parts.filter(isForeign).map(({ name, record }) => `${name}: ${describeMachine(record.environment)}`),
    otherSettings: parts
      .filter(({ record }) => settingsOf(record) !== settingsOf(base))
      .map(({ name, record }) => `${name}: ${settingsOf(record)}`),
  };
}
