import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { writeAtomically } from '../../datasets/catalogue/write-atomically.js';
import { decodeText, displayName, readBytes } from '../../rules/formats/shared/decode.js';
import { InputError } from '../../rules/model/input-error.js';
import { DEFAULT_LIMITS } from '../../rules/model/limits.js';
import { describeMachine } from './environment.js';
import { referenceSeconds } from './pace.js';
import { printable, toJson } from './printable.js';
import { cellKey } from './rows.js';
import { explain, type Result, type ResultFile, type Row, resultFile, SCHEMA_VERSION } from './schema.js';

export const RESULTS_JSON = 'results.json';

const CSV_COLUMNS =
  `dataset provenance engine status rules distinct pecs emptyPecs atoms classes operations matchesPaper
  buildSeconds emptinessSeconds samples spread fastestShare firstRunSeconds peakMemoryMiB idleMemoryMiB threads timeoutSeconds
  progress.phase progress.seconds progress.done progress.total estimate.seconds estimate.low estimate.high
  calibrationSeconds inputSha256 reason note firstBuildSeconds warm cpuSeconds wallSeconds buildFrom projectedSeconds edges latticeDigest
  forks firstRunInterval.0 firstRunInterval.1 waitShare doubt skipped extrapolatedSeconds
  machine commit reference.engine referenceSeconds`.split(/\s+/);

const REPLAY_COLUMNS =
  `dataset provenance engine status updates loopingUpdates classes loopingAddresses matchesReference
  meanMicros medianMicros p99Micros maxMicros firstMeanMicros samples spread warm wallSeconds peakMemoryMiB idleMemoryMiB
  calibrationSeconds timeoutSeconds updatesDone answersSha256 inputSha256 reason
  forks firstRunSeconds firstRunInterval.0 firstRunInterval.1 waitShare doubt
  check changes tiedRoutes blackHoleAddresses loadMeanMicros changeMeanMicros changeP99Micros firstChangeMeanMicros totalsSha256
  machine commit`.split(/\s+/);

/** A spreadsheet shows users' text as text, never as a formula. */
export function toCsv(records: readonly unknown[], columns?: string[]): string {
  return stringify([...records], {
    header: columns !== undefined,
    columns,
    escape_formulas: true,
    cast: { boolean: String, string: printable },
  });
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = Number(
      /position (\d+)/.exec(message)?.[1] ?? (/end of JSON/.test(message) ? text.length : Number.NaN),
    );
    const line = Number.isNaN(position) ? undefined : text.slice(0, position).split('\n').length;
    throw new InputError(`damaged or cut off, and not valid JSON (${message.replace(/\s+/g, ' ')})`, file, line);
  }
}

/** Reads and validates a result file, or the one in a folder. */
export async function readResults(fileOrFolder: string): Promise<ResultFile> {
  const path = statSync(fileOrFolder, { throwIfNoEntry: false })?.isDirectory()
    ? join(fileOrFolder, RESULTS_JSON)
    : fileOrFolder;
  const file = displayName(path);
  const { maxInputMiB } = DEFAULT_LIMITS;
  const json = parseJson(decodeText(await readBytes(path, maxInputMiB), file, maxInputMiB), file);
  const version = (json as { schemaVersion?: unknown } | null)?.schemaVersion;
  if (typeof version === 'number' && version > SCHEMA_VERSION) {
    throw new InputError(
      `has schemaVersion ${version}, from a newer pec-bench; this one reads up to ${SCHEMA_VERSION}, so upgrade it`,
      file,
    );
  }
  const { data, error } = resultFile.safeParse(json);
  if (error) throw new InputError(`not a valid result file: ${explain(error)}`, file);
  for (const rows of [data.results, data.ladders, data.replays]) {
    const seen = new Set<string>();
    for (const key of rows.map(cellKey)) {
      if (seen.has(key)) throw new InputError(`not a valid result file: it has ${key} twice`, file);
      seen.add(key);
    }
  }
  return data;
}

export function writeResults(folder: string, record: ResultFile): void {
  writeAtomically(join(folder, RESULTS_JSON), `${toJson(record, 1)}\n`);
  const whereFrom = ({ environment = record.environment }: Row): object => ({
    machine: describeMachine(environment),
    commit: environment.commit,
  });
  const inCsv = (row: Result): object => ({
    ...row,
    ...whereFrom(row),
    referenceSeconds: referenceSeconds(row),
  });
  writeAtomically(join(folder, 'results.csv'), toCsv(record.results.map(inCsv), CSV_COLUMNS));
  const writeIfAny = (name: string, rows: readonly unknown[], columns: string[]): void => {
    if (rows.length > 0) writeAtomically(join(folder, name), toCsv(rows, columns));
    else rmSync(join(folder, name), { force: true });
  };
  writeIfAny('ladders.csv', record.ladders.map(inCsv), ['share', ...CSV_COLUMNS]);
  // The counts are those at the end of the trace.
  const replays = record.replays.map((row) => ({ ...row.checkpoints.at(-1), ...row, ...whereFrom(row) }));
  writeIfAny('replays.csv', replays, REPLAY_COLUMNS);
}
