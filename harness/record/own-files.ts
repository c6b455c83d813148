// Writes files that are made from the results into a folder, which may also hold files of the user's.

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../datasets/catalogue/write-atomically.js';

/** A line for each file that we wrote: its hash and its name. */
const LIST = '.pec-bench.files';
/** Where nothing is deleted. */
export const PREVIOUS_FOLDER = 'previous';

export const CSV_FILES = /^(results|ladders|replays)(\.pec-bench)?\.csv$/;
export const REPORT_FILES = /^(report|tables\/[\w-]+|plots\/[\w-]+)(\.pec-bench)?\.(html|md|tex|csv|svg|pdf)$/;

/** How the files of earlier releases begin, which kept no list. */
const RELEASED =
  /^((share,)?dataset,provenance,engine,|# pec-bench results\n|<!doctype html>(.*\n){1,6}<title>pec-bench |(\\document.*\n.*\n\\begin\{document\}\n)?% Needs \\usepackage|<svg .*class="marks")/;

type Content = string | Buffer;

const lineOf = (name: string, content: Content): string =>
  `${createHash('sha256').update(content).digest('hex')} ${name}`;

function bytesOf(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

function namesIn(folder: string): string[] {
  return ['', 'tables/', 'plots/'].flatMap((inner) =>
    existsSync(join(folder, inner, '/')) ? readdirSync(join(folder, inner)).map((name) => inner + name) : [],
  );
}

/**
 * Makes `files` the only ones of ours in their group, and returns the name that each has got. A file that we did not write,
 * or that has been edited since, stays as it is. Ours then goes beside it, as `report.pec-bench.tex` for `report.tex`.
 */
export function writeOwnFiles(folder: string, group: RegExp, files: ReadonlyMap<string, Content>): Map<string, string> {
  const listed = bytesOf(join(folder, LIST))?.toString().split('\n') ?? [];
  const isInGroup = (line: string): boolean => group.test(line.slice(line.indexOf(' ') + 1));
  const found = new Map<string, Content>(
    namesIn(folder).flatMap((name) => (group.test(name) ? [[name, bytesOf(join(folder, name)) ?? '']] : [])),
  );
  const isReleased = (name: string): boolean =>
    !listed.some(isInGroup) && RELEASED.test(`${found.get(name.replace(/^(tables.*)csv$/, '$1tex'))}`);
  for (const [name, content] of found)
    if (isReleased(name)) writeAtomically(join(folder, PREVIOUS_FOLDER, name), content);
  const ours = new Map(
    [...found].filter(([name, content]) => isReleased(name) || listed.includes(lineOf(name, content))),
  );
  const isFree = (name: string): boolean => ours.has(name) || !found.has(name);
  const names = new Map<string, string>();
  for (const wanted of files.keys()) {
    const name = [wanted, wanted.replace(/\.\w+$/, '.pec-bench$&')].find(isFree);
    if (name) names.set(wanted, name);
  }
  const written = new Map(Array.from(names, ([wanted, name]) => [name, files.get(wanted)!]));
  // The list comes first, with the old contents too, so that an interruption leaves no file of ours unknown.
  const lines = [...ours, ...written].map(([name, content]) => lineOf(name, content));
  writeAtomically(join(folder, LIST), [...listed.filter((line) => !isInGroup(line)), ...new Set(lines)].join('\n'));
  for (const [name, content] of written) writeAtomically(join(folder, name), content);
  for (const name of ours.keys()) if (!written.has(name)) rmSync(join(folder, name));
  return names;
}
